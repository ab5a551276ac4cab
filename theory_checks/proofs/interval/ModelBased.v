(** Theorem 4.5 on the unit interval, and the lemmas on its way. The constants are the proof's own,
    so the bounds say something only of an astronomical horizon. *)
From Coq Require Import Classical_Prop.
From PZRL Require Import model_free.Regret.
From PZRL Require Import mb_regret.Visits mb_regret.ModelEvent mb_regret.Shrinking.
From PZRL Require Import mb_regret.Main mb_regret.Existence.
From PZRL Require Export interval.ModelFree.

#[local] Notation P := interval_problem.

Lemma interval_C_ub : C_ub interval_constants = 4057/2.
Proof.
  assert (eta : C_eta interval_constants = 7) by (unfold C_eta; simpl; lra).
  assert (volume : inverse_volume interval_constants = 42).
  { unfold inverse_volume. rewrite eta. cbn [C_erg alpha d_S interval_constants].
    rewrite interval_m_star. simpl. rewrite sqrt_1. lra. }
  assert (steps : m_bar interval_constants = 9%nat).
  { unfold m_bar. rewrite volume. simpl. set (n := ceil_log _ _).
    assert (n <= 9)%nat by (apply ceil_log_spec; lra).
    assert (~ (n <= 8)%nat) by (unfold n; rewrite ceil_log_spec; lra). lia. }
  unfold C_ub, C_V. rewrite eta, volume, steps. cbn [C_erg alpha interval_constants].
  rewrite interval_m_star. simpl. replace (/ (1 + 1)) with (/ 2) by lra.
  rewrite Rpower_sqrt, Rmax_left; [lra | | lra].
  assert (sqrt (1/2) <= 3/4) by (apply le_of_squares; rewrite ?sqrt_sqrt; lra). apply div_le; lra.
Qed.

Section Horizon.
  Context (clip : bool) (T : nat).
  Notation k := (mb_told clip T).
  Notation L := (ln (20 * INR T)).

  Lemma interval_c_z : c_z_b k = 4060.
  Proof. unfold c_z_b. cbn [assumed mb_told]. rewrite interval_C_ub. simpl. lra. Qed.

  Lemma interval_mixing : mixing k = 4.
  Proof. unfold mixing. simpl. lra. Qed.

  Lemma interval_c_plays : c_plays k = 2056.
  Proof. unfold c_plays. rewrite interval_mixing. simpl. lra. Qed.

  Lemma interval_settled : settled_diam k = 1/4.
  Proof.
    unfold settled_diam. rewrite interval_mixing. simpl. replace (1/2 * 2) with 1 by lra.
    rewrite sqrt_1. apply Rmin_right. lra.
  Qed.

  Lemma interval_settling : 1/204 <= settling_radius k.
  Proof.
    apply (pow_le_inv _ _ 3); [left; apply exp_pos | lia|]. unfold settling_radius.
    rewrite interval_c_plays, interval_settled, (power_of_root _ 3); simpl; lra || lia.
  Qed.

  Lemma settling_cover : covering_at_most length_between (settling_radius k) everything (204 + 1).
  Proof. pose proof interval_settling. apply interval_cover; lra. Qed.

  Hypothesis HT : (12 <= T)%nat.

  Lemma interval_tolerance : fine_tolerance k.
  Proof.
    destruct (twenty_T T HT) as [? _].
    pose proof (confidence_ge_1 k (mb_valid _ _ _ _ (interval_assumptions clip T HT))) as large.
    assert (0 < / INR T <= 1) as range.
    { split; [apply Rinv_0_lt_compat | rewrite <- Rinv_1; apply Rinv_le_contravar]; lra. }
    assert (/ INR T <= least_diam k).
    { apply Rmin_glb, (pow_le_inv _ _ 3); [lra | left; apply exp_pos | lia|].
      pose proof (pow_antitone (/ INR T) 1 3 ltac:(lra) ltac:(lia)).
      change (horizon k) with T. rewrite (power_of_root _ 3); [nra | nra | lia]. }
    unfold fine_tolerance. cbn [assumed tolerance mb_told]. rewrite interval_C_ub.
    replace (/ (2100 * INR T)) with (/ INR T / 2100) by (field; lra). lra.
  Qed.

  Lemma interval_setting : setting_4_5 k unit_cube P length_between clamp 0 29775 29775.
  Proof.
    split; [now apply interval_assumptions | split; [apply interval_metric|]].
    rewrite interval_c_z. apply interval_zooming; lra.
  Qed.

  Lemma mb_agents every_step :
    (exists a, follows_exact_mb k unit_cube P length_between clamp a every_step) /\
    (exists a, follows_corrected_mb k unit_cube P length_between clamp a every_step).
  Proof.
    destruct interval_oracle as [oracle sound].
    destruct (some_mb_agents _ _ k _ _ _ _ _ _ _ _ every_step interval_setting (inhabits 0) sound).
    auto using interval_tolerance.
  Qed.

  Lemma interval_d_eff n : exp2 (d_eff_b k (INR n)) = 16 * 2 ^ n.
  Proof. unfold d_eff_b. rewrite exp2_plus, !exp2_INR. simpl. lra. Qed.

  Lemma cover_term rho_0 M_0 : 1/204 <= rho_0 -> 0 <= M_0 <= 1000 ->
    0 <= M_0 / rho_0 ^ (2 * d_S k + 2) <= 10 ^ 13.
  Proof.
    intros. pose proof (pow_incr (1/204) rho_0 4 ltac:(lra)). change (2 * d_S k + 2)%nat with 4%nat.
    set (x := rho_0 ^ 4) in *. split; [apply le_div | apply div_le]; lra.
  Qed.

  Lemma mb_rate_small n c rho_0 M_0 d_eff power : 2 ^ n * c <= 30000 -> 1/204 <= rho_0 ->
    0 <= M_0 <= 1000 -> 1 - 1 / d_eff = power ->
    mb_rate k (INR n) c c rho_0 M_0 d_eff <= 10 ^ 24 * L * Rpower (INR T) power.
  Proof.
    intros small radius size <-. destruct (twenty_T T HT) as (_ & E & ?).
    apply Rmult_le_compat_r; [left; apply exp_pos|]. cbn [horizon delta common mb_told mf_told].
    rewrite E. apply Rmult_le_compat_r; [lra|]. pose proof (cover_term _ _ radius size).
    unfold mb_factor. rewrite interval_d_eff, interval_c_plays, interval_c_z, interval_mixing.
    set (x := M_0 / _) in *. change (2 * d_S k + 2)%nat with 4%nat. lra.
  Qed.

  Lemma rate_in_numbers a rho_0 M_0 d_eff power b :
    regret_at_most k P length_between a b /\ b <= mb_rate k 0 29775 29775 rho_0 M_0 d_eff ->
    1/204 <= rho_0 -> 0 <= M_0 <= 1000 -> 1 - 1 / d_eff = power ->
    regret_at_most k P length_between a (10 ^ 24 * L * Rpower (INR T) power).
  Proof.
    intros [bound below] ? ? ?.
    apply (regret_weaken k P _ a _ _ bound), (Rle_trans _ _ _ below).
    apply (mb_rate_small 0); auto. lra.
  Qed.

  Lemma some_good_exact_run :
    exists w played active, good_exact_run k unit_cube P length_between clamp w played active.
  Proof.
    destruct (mb_agents true) as [(a & past & runs) _].
    pose proof (interval_assumptions clip T HT) as assume.
    pose proof (next_state_law P (choice a)) as law.
    assert (in_episodes : plays_in_episodes (choice a) T).
    { split; auto. intros w. destruct (runs w) as (? & alg & _). apply alg. }
    assert (seldom : chance_at_most (next_state P (choice a)) T 0 (fun w =>
      ~ kernels_held k unit_cube P clamp w (choice a w) \/
      ~ visits_even k unit_cube P w (choice a w)) (1/30)).
    { eapply (chance_union _ law); [| |intros w E; exact E|].
      - apply (kernels_are_held I01 R k unit_cube P clamp); auto; apply assume.
      - apply (visits_are_even I01 R k unit_cube P); auto; apply assume.
      - simpl. lra. }
    apply (outer_escapes _ law) in seldom as [w [held%NNPP even%NNPP]%not_or_and]; [|lra].
    exists w, (choice a w), (active_set a w). split; auto; [apply interval_metric|].
    exists true. apply runs.
  Qed.

  Lemma sums_in_numbers :
    mb_suboptimality_bound k 0 29775 (settling_radius k) (204 + 1)
      <= 10 ^ 24 * L * Rpower (INR T) (3/4) /\
    3 * ln (INR T / (1/20)) * mb_active_bound k 0 29775 29775 (204 + 1)
      <= 3 * 10 ^ 6 * L * Rpower (INR T) (3/4).
  Proof.
    destruct (twenty_T T HT) as (? & E & _ & large). rewrite ln_8 in large. pose proof ln_2_above.
    pose proof (cover_term _ (204 + 1) interval_settling ltac:(lra)).
    assert (1 <= Rpower (INR T) (3/4))
      by (rewrite <- (Rpower_O (INR T)) at 1; [apply Rle_Rpower|]; lra).
    unfold mb_suboptimality_bound, mb_active_bound.
    rewrite (interval_d_eff 0 : exp2 (d_eff_b k 0) = _), interval_c_plays, interval_c_z.
    replace (1 - 1 / d_eff_b k 0) with (3/4) by (unfold d_eff_b; simpl; lra).
    set (x := (204 + 1) / _) in *. cbn [horizon delta common mb_told mf_told]. rewrite E.
    change (2 * d_S k + 2)%nat with 4%nat. set (power := Rpower _ _) in *. set (l := L) in *.
    assert (l <= l * power /\ power <= l * power /\ x * l <= 10 ^ 13 * l) by nra. lra.
  Qed.
End Horizon.

(** The corrected agent, with a positive tolerance. The gains run from 5/22 to 1/2. *)
Theorem corrected_mb_on_the_interval clip T every_step : (12 <= T)%nat ->
  let k := mb_told clip T in
  let follows a :=
    follows_corrected_mb k unit_cube interval_problem length_between clamp a every_step in
  J_star (class_of k interval_problem length_between) = 1/2 /\
  average_reward interval_problem 0 = 5/22 /\ (exists a, follows a) /\
  forall a, follows a -> regret_at_most k interval_problem length_between a
    (10 ^ 24 * ln (20 * INR T) * Rpower (INR T) (3/4)).
Proof.
  intros HT k follows. split; [apply interval_optimum|].
  split; [rewrite interval_gain, clamp_id; lra|]. split; [now apply mb_agents|]. intros a F.
  apply (rate_in_numbers clip T HT a _ _ _ _ _ (corrected_mb_regret _ _ k _ _ _ _ _ _ _ a _
    (interval_setting clip T HT) (interval_tolerance clip T HT) F)); unfold d_eff_b; simpl; lra.
Qed.

(** The paper's agent: the sharper exponent 3/4, and the paper's 4/5. *)
Theorem pzrl_mb_on_the_interval clip T every_step : (12 <= T)%nat ->
  let k := mb_told clip T in
  let follows a :=
    follows_exact_mb k unit_cube interval_problem length_between clamp a every_step in
  let grows_as a power := regret_at_most k interval_problem length_between a
    (10 ^ 24 * ln (20 * INR T) * Rpower (INR T) power) in
  J_star (class_of k interval_problem length_between) = 1/2 /\
  average_reward interval_problem 0 = 5/22 /\ (exists a, follows a) /\
  forall a, follows a -> grows_as a (3/4) /\ grows_as a (4/5).
Proof.
  intros HT k follows grows_as. split; [apply interval_optimum|].
  split; [rewrite interval_gain, clamp_id; lra|]. split; [now apply mb_agents|]. intros a F.
  pose proof (interval_setting clip T HT) as setting. pose proof (settling_cover clip T) as cover.
  pose proof (sharper_regret _ _ k _ _ _ _ _ _ _ _ a _ setting cover F) as sharper.
  pose proof (mb_regret_rate _ _ k _ _ _ _ _ _ _ _ a _ setting cover F) as printed.
  split; [apply (rate_in_numbers clip T HT a _ _ _ _ _ sharper)
         |apply (rate_in_numbers clip T HT a _ _ _ _ _ printed)];
    try apply interval_settling; unfold d_eff_b; simpl; lra.
Qed.

(** Some path lies in both events, and on every such path Appendices F and G hold in numbers. *)
Theorem a_good_exact_run clip T : (12 <= T)%nat ->
  let k := mb_told clip T in let L := ln (20 * INR T) in
  let good := good_exact_run k unit_cube interval_problem length_between clamp in
  let Delta w := 3 * (1 - clamp w) / (11 - clamp w) in
  (exists w played active, good w played active) /\
  forall w played active, good w played active ->
    (forall t, (t < T)%nat -> starts played t ->
       let diam := leaf_diam k unit_cube (history_of w played t (played t)) in
       (forall s, diam s <= 1/4) ->
         Delta (played t) <= 2030 * tilted (resting_tilt (played t)) diam) /\
    ForallOrdPairs (fun later phi => Delta phi / 4060 < length_between later phi)
      (before active T) /\
    INR (plays played T 0) <= 3 * 10 ^ 20 * L /\
    sum T (fun t => Delta (played t)) <= 10 ^ 24 * L * Rpower (INR T) (3/4) /\
    INR (all_episodes played T) <= 3 * 10 ^ 6 * L * Rpower (INR T) (3/4).
Proof.
  intros HT k L good Delta. split; [exact (some_good_exact_run clip T HT)|].
  intros w played active G. destruct (twenty_T T HT) as (_ & E & ?).
  assert (gaps : gap_of k P length_between = Delta) by (extensionality phi; apply interval_gap).
  assert (floors : forall phi, radius_floor_b k P length_between phi = Delta phi / 4060).
  { intros phi. unfold radius_floor_b. rewrite gaps, (interval_c_z clip T : c_z_b k = _).
    apply Rmin_left, (Rle_trans _ (1/204)), interval_settling. pose proof (clamp_range phi).
    enough (Delta phi <= 1) by lra. apply div_le; lra. }
  split; [|split; [|split]].
  - intros t Ht new diam small. rewrite <- gaps.
    replace 2030 with (C_ub interval_constants + 3/2) by (rewrite interval_C_ub; lra).
    apply (chosen_while_large _ _ k _ _ _ _ _ _ _ t G Ht new).
    now rewrite (interval_settled clip T : settled_diam k = _).
  - generalize (activated_apart _ _ k _ _ _ _ _ _ _ G). apply pairs_weaken.
    intros later phi. now rewrite floors.
  - generalize (mb_plays_bounded _ _ k _ _ _ _ _ _ _ 0 G).
    rewrite floors, (interval_c_plays clip T : c_plays k = _).
    unfold Delta. rewrite clamp_id by lra.
    simpl. rewrite E. unfold L. lra.
  - destruct (mb_sums_bounded _ _ k _ _ _ _ _ _ _ _ _ _ _ G
      (proj2 (proj2 (interval_setting clip T HT))) (settling_cover clip T)) as [term_a episodes].
    rewrite gaps in term_a. destruct (sums_in_numbers clip T HT) as [A B].
    exact (conj (Rle_trans _ _ _ term_a A) (Rle_trans _ _ _ episodes B)).
Qed.

(** Definition A.3 and Lemma H.1: a cell of length x holds from 2 L / x^3 to 16 L / x^3 visits. *)
Theorem cells_of_the_interval clip T h s : (12 <= T)%nat ->
  let k := mb_told clip T in let L := ln (20 * INR T) in
  let x := leaf_diam k unit_cube h s in let N := INR (length (visits k unit_cube h s)) in
  (forall s', same_cell unit_cube (depth k unit_cube h s) s' s -> leaf_diam k unit_cube h s' = x) /\
  (x = 1 \/ 2 * L / x ^ 3 <= N) /\ N < 16 * L / x ^ 3 /\
  visited_diameters k unit_cube h s <= 3 * x * N.
Proof.
  intros HT k L x N. destruct (twenty_T T HT) as (_ & E & _).
  pose proof (confidence_ge_1 k (mb_valid _ _ _ _ (interval_assumptions clip T HT))) as large.
  assert (twice : confidence k = 2 * L) by (unfold confidence; simpl; now rewrite E).
  destruct (partition_follows_rule I01 k unit_cube h s large) as (one_leaf & enough & room).
  split; [|split; [|split]].
  - intros s' same%one_leaf. exact (f_equal (fun leaf => side (fst leaf)) same).
  - rewrite <- twice. destruct enough as [root | ?]; [left; exact (f_equal side root) | now right].
  - replace (16 * L) with (confidence k * 2 ^ 3) by lra. exact room.
  - exact (mean_visited_diameter I01 k unit_cube h s large (le_n 1)).
Qed.
