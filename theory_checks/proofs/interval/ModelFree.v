(** Theorem 4.2 on the unit interval: the regret of PZRL-MF grows as the root of T. *)
From PZRL Require Import model_free.EndToEnd model_free.Existence model_free.Regret.
From PZRL Require Export interval.Gaps.

#[local] Notation P := interval_problem.

Lemma twenty_T T : (12 <= T)%nat ->
  12 <= INR T /\ INR T / (1/20) = 20 * INR T /\ 0 < ln 8 <= ln (20 * INR T).
Proof.
  intros HT%le_INR. simpl in HT. rewrite ln_8 at 1. pose proof ln_2_above.
  repeat split; try lra. apply ln_mono; lra.
Qed.

Section Horizon.
  Context (T : nat) (HT : (12 <= T)%nat).

  Lemma corrected_c_d_small : c_d_corrected T (1/20) <= 2.
  Proof.
    destruct (twenty_T T HT) as (_ & E & ?). unfold c_d_corrected. rewrite E.
    enough (ln 8 / ln (20 * INR T) <= 1) by lra. apply div_le; lra.
  Qed.

  Lemma paper_c_d_small : c_d_paper 7 0 T (1/20) <= 2.
  Proof.
    destruct (twenty_T T HT) as (? & E & ?). unfold c_d_paper. rewrite E. apply div_le; [lra|].
    replace ((0 + 3) / (0 + 2)) with (1 + / 2) by lra. replace (0 + 2) with (INR 2) by (simpl; lra).
    rewrite exp2_INR, Rpower_plus, Rpower_1, Rpower_sqrt by lra.
    assert (0 < sqrt (INR T)) by (apply sqrt_lt_R0; lra).
    assert (sqrt (INR T) <= INR T / 2) by (apply le_of_squares; rewrite ?sqrt_sqrt; nra).
    apply Rle_trans with (ln (20 * INR T * (20 * INR T))); [apply ln_mono; nra|].
    rewrite ln_mult; lra.
  Qed.

  Variable c : R.
  Notation k := (mf_told c T).

  Lemma mf_valid : c_d_corrected T (1/20) <= c -> valid k.
  Proof. split; simpl; auto; lra || lia. Qed.

  Lemma mf_zooming : zooming (class_of k P length_between) (c_z k) 0 53 53.
  Proof. apply interval_zooming; unfold c_z; simpl; lra. Qed.

  Lemma mf_agent every_step : valid k -> exists a, follows_pzrl_mf k P length_between a every_step.
  Proof.
    intros V. destruct interval_oracle as [oracle sound].
    exact (some_agent _ _ k _ _ _ _ _ _ _ V interval_metric mf_zooming (inhabits 0) sound).
  Qed.

  Lemma mf_rate_small n c_z1 c_z2 b : c <= 2 -> 0 <= c_z1 -> 0 <= c_z2 ->
    2 ^ (n + 2) * (1576 * c_z1 + 8 * c_z2) + 26 <= b ->
    rate k (INR n) c_z1 c_z2 <= b * ln (20 * INR T) * Rpower (INR T) (1 - 1 / (INR n + 2)).
  Proof.
    intros small ? ? large. destruct (twenty_T T HT) as (? & E & ?).
    apply Rmult_le_compat_r; [left; apply exp_pos|].
    cbv [c_z mixing confidence mf_told C_mix alpha_mix c_d L_gain horizon delta].
    replace (INR n + 2) with (INR (n + 2)) by (rewrite plus_INR; simpl; lra).
    replace (2 / (1 - 1/2)) with 4 by lra. rewrite E, exp2_INR, <- Rmult_assoc.
    apply Rmult_le_compat_r; [lra|]. pose proof (pow_lt 2 (n + 2) ltac:(lra)).
    set (factor := _ + 4 * _). assert (0 <= factor <= b / 2) by (unfold factor; nra).
    clearbody factor. nra.
  Qed.

  Lemma mf_root_rate c_z1 c_z2 b : c <= 2 -> 0 <= c_z1 -> 0 <= c_z2 ->
    6304 * c_z1 + 32 * c_z2 + 26 <= b -> rate k 0 c_z1 c_z2 <= b * ln (20 * INR T) * sqrt (INR T).
  Proof.
    intros. destruct (twenty_T T HT) as [? _]. rewrite <- Rpower_sqrt by lra.
    replace (/ 2) with (1 - 1 / (0 + 2)) by lra. apply (mf_rate_small 0); simpl; lra.
  Qed.
End Horizon.

(** With the paper's c_d. The best gain is 1/2, and the policy 0 earns 3/11 less at each step.
    No policy meets Assumption 2.2 with a C below 1. *)
Theorem pzrl_mf_on_the_interval T every_step : (12 <= T)%nat ->
  let k := mf_told (c_d_paper 7 0 T (1/20)) T in
  J_star (class_of k interval_problem length_between) = 1/2 /\
  (forall w, 0 <= w <= 1 -> average_reward interval_problem w = 1/2 - 3 * (1 - w) / (11 - w)) /\
  (exists a, follows_pzrl_mf k interval_problem length_between a every_step) /\
  (forall a, follows_pzrl_mf k interval_problem length_between a every_step ->
     regret_at_most k interval_problem length_between a
       (340000 * ln (20 * INR T) * sqrt (INR T))) /\
  (forall w mu C alpha, ergodic (chain interval_mdp (proportional w)) mu C alpha -> 1 <= C).
Proof.
  intros HT k. destruct regret_rate as (bound & force_C & paper_c_d).
  assert (V : valid k) by (apply mf_valid, paper_c_d; auto; lra || lia).
  split; [apply interval_optimum|]. split; [intros; now rewrite interval_gain, clamp_id|].
  split; [now apply mf_agent | split].
  - intros a follows.
    destruct (bound _ _ k P _ a _ _ _ _ V interval_metric (mf_zooming _ _) follows) as [B below].
    apply (regret_weaken k P _ a _ _ B), (Rle_trans _ _ _ below).
    apply mf_root_rate; auto using paper_c_d_small; lra.
  - intros w mu C alpha E. apply (force_C I01 _ _ _ _ clamp 0 1 E clamp_observable).
    rewrite !clamp_id; lra.
Qed.

(** With the corrected c_d: the good event, the explicit bound, and the same rate. *)
Theorem corrected_mf_on_the_interval T every_step : (12 <= T)%nat ->
  let k := mf_told (c_d_corrected T (1/20)) T in
  J_star (class_of k interval_problem length_between) = 1/2 /\
  average_reward interval_problem 0 = 5/22 /\
  (exists a, follows_pzrl_mf k interval_problem length_between a every_step) /\
  forall a, follows_pzrl_mf k interval_problem length_between a every_step ->
    (forall s_0, chance_at_most (next_state interval_problem (choice a)) T s_0
       (fun w => exists t phi, (t <= T)%nat /\ (1 <= plays (choice a w) t phi)%nat /\
          ~ concentrated k (run_of k interval_problem length_between a w) t phi) (1/40)) /\
    regret_at_most k interval_problem length_between a (regret_bound k 0 53 53) /\
    regret_at_most k interval_problem length_between a (340000 * ln (20 * INR T) * sqrt (INR T)).
Proof.
  intros HT k. destruct corrected_regret as (good & explicit & bound).
  assert (V : valid k) by (apply mf_valid; auto; lra).
  split; [apply interval_optimum|]. split; [rewrite interval_gain, clamp_id; lra|].
  split; [now apply mf_agent|]. intros a follows. split; [|split].
  - intros s_0. replace (1/40) with (1/20/2) by lra. exact (good _ _ k P _ a _ s_0 V follows).
  - exact (explicit _ _ k P _ a _ _ _ _ V (class_is_lipschitz _ _ k P _ _ interval_metric)
      (mf_zooming _ _) follows).
  - destruct (bound _ _ k P _ a _ _ _ _ V interval_metric (mf_zooming _ _) follows) as [B below].
    apply (regret_weaken k P _ a _ _ B), (Rle_trans _ _ _ below).
    apply mf_root_rate; auto using corrected_c_d_small; lra.
Qed.
