(** Corollaries 4.8, 4.9 and G.5 on the unit interval: one parameter, and a bi-Lipschitz gain. *)
From PZRL Require Import model_free.Regret corollaries.Covering corollaries.Rates.
From PZRL Require Export interval.ModelBased corollaries.Statements.

#[local] Notation P := interval_problem.

Lemma gains_apart v w :
  1/5 * length_between v w <= Rabs (average_reward P v - average_reward P w).
Proof.
  pose proof (clamp_range v). pose proof (clamp_range w).
  replace (average_reward P v - _)
    with (30 / ((11 - clamp v) * (11 - clamp w)) * (clamp v - clamp w))
    by (rewrite !interval_gain; field; lra).
  rewrite Rabs_mult. apply Rmult_le_compat_r; [apply Rabs_pos|].
  eapply Rle_trans; [|apply Rle_abs]. apply le_div; nra.
Qed.

Lemma interval_doubling : doubling_at_most length_between (4 + 1).
Proof.
  intros eps x ?. apply (cover_in_pieces (clamp x + eps)); try lra. intros y ?%abs_le. lra.
Qed.

Lemma one_parameter : parameterized length_between 1 1 1.
Proof.
  do 2 (split; [lra|]). exists (fun w _ => clamp w). split.
  - intros w _ _. apply abs_le. pose proof (clamp_range w). lra.
  - intros v w. cbn [sum]. rewrite Rplus_0_l, <- Rsqr_pow2, sqrt_Rsqr_abs.
    unfold length_between. lra.
Qed.

Lemma one_parameter_cover eps b : 0 < eps -> 1 <= b * eps ->
  0 <= parameter_cover 1 1 1 eps <= 3 * b + 1.
Proof.
  intros. unfold parameter_cover. simpl. pose proof (sqrt_pos (1 + 1)).
  assert (sqrt (1 + 1) <= 3/2) by (apply le_of_squares; rewrite ?sqrt_sqrt; lra).
  enough (0 <= 2 * 1 * 1 * sqrt (1 + 1) / eps <= 3 * b) by lra.
  split; [apply le_div | apply div_le]; lra.
Qed.

(** Each of the three corollaries bounds the regret of PZRL-MF. The first bound is the best. *)
Theorem mf_corollaries_on_the_interval T every_step : (12 <= T)%nat ->
  let k := mf_told 2 T in let L := ln (20 * INR T) in
  let follows a := follows_pzrl_mf k interval_problem length_between a every_step in
  J_star (class_of k interval_problem length_between) = 1/2 /\
  average_reward interval_problem 0 = 5/22 /\ (exists a, follows a) /\
  forall a, follows a -> let bounds := regret_at_most k interval_problem length_between a in
    bounds (230000 * L * sqrt (INR T)) /\ bounds (2 * 10 ^ 7 * L * sqrt (INR T)) /\
    bounds (280000 * L * Rpower (INR T) (2/3)).
Proof.
  intros HT k L follows. assert (V : valid k) by now apply mf_valid, corrected_c_d_small.
  assert (seven : c_z k = 7) by (unfold c_z; simpl; lra).
  split; [apply interval_optimum|]. split; [rewrite interval_gain, clamp_id; lra|].
  split; [now apply mf_agent|]. intros a F. split; [|split]; eapply regret_weaken.
  - refine (bi_lipschitz_regret _ _ k P _ (1/5) V interval_metric _ gains_apart a _ F). lra.
  - rewrite seven. apply mf_root_rate; auto; lra.
  - refine (doubling_regret _ _ k P _ _ (4 + 1) 3%nat V interval_metric _ interval_doubling
      _ _ a _ F); try lra.
    intros gamma ?. apply (cover_in_pieces 1); try lra. intros w. generalize (gap_grows 2 T w).
    fold k. lra.
  - apply mf_root_rate; auto; lra.
  - exact (proj1 parameterized_regret _ _ k P _ _ _ _ V interval_metric one_parameter a _ F).
  - rewrite seven. pose proof (one_parameter_cover (1/7) 7 ltac:(lra) ltac:(lra)).
    replace (2/3) with (1 - 1 / (INR 1 + 2)) by (simpl; lra).
    apply mf_rate_small; auto; simpl Nat.add; lra.
Qed.

(** Corollary 4.8, for all three agents. *)
Theorem one_parameter_on_the_interval clip T every_step : (12 <= T)%nat ->
  let k := mb_told clip T in let L := ln (20 * INR T) in
  let mf a := follows_pzrl_mf k interval_problem length_between a every_step in
  let exact a := follows_exact_mb k unit_cube interval_problem length_between clamp a every_step in
  let corrected a :=
    follows_corrected_mb k unit_cube interval_problem length_between clamp a every_step in
  let bounds a := regret_at_most k interval_problem length_between a in
  J_star (class_of k interval_problem length_between) = 1/2 /\
  average_reward interval_problem 0 = 5/22 /\
  (exists a, mf a) /\ (exists a, exact a) /\ (exists a, corrected a) /\
  (forall a, mf a -> bounds a (280000 * L * Rpower (INR T) (2/3))) /\
  (forall a, exact a \/ corrected a -> bounds a (10 ^ 24 * L * Rpower (INR T) (4/5))).
Proof.
  intros HT k L mf exact corrected bounds.
  destruct (mf_corollaries_on_the_interval T every_step HT) as (? & ? & ? & mf_bounds).
  destruct (mb_agents clip T HT every_step). do 5 (split; [assumption|]). split; [apply mf_bounds|].
  intros a F.
  destruct (proj1 (proj2 parameterized_regret) _ _ k unit_cube P _ _ _ _ _ a every_step
    (interval_assumptions clip T HT) interval_metric one_parameter) as [of_corrected of_exact].
  pose proof (interval_settling clip T) as wide. fold k in wide.
  pose proof (one_parameter_cover (settling_radius k) 204 ltac:(lra) ltac:(lra)).
  pose proof (one_parameter_cover (1 / 4060) 4060 ltac:(lra) ltac:(lra)).
  destruct F as [F%of_exact | F%(of_corrected (interval_tolerance clip T HT))];
    apply (regret_weaken k P _ a _ _ F), mb_rate_small;
    rewrite ?(interval_c_z clip T : c_z_b k = _); auto; try lra; unfold d_eff_b; simpl; lra.
Qed.

(** All the 1-Lipschitz maps of [0, 1] to itself, in the sup metric. *)
Theorem lipschitz_maps_are_totally_bounded :
  let maps := {f : R -> R | forall s s', length_between (f s) (f s') <= length_between s s'} in
  totally_bounded (fun f g : maps =>
    sup (fun d => exists s, d = length_between (proj1_sig f s) (proj1_sig g s))).
Proof.
  intros maps.
  apply (lipschitz_classes_have_covers I01 _ unit_cube maps R length_between (@proj1_sig _ _) _ 1).
  - exact length_metric.
  - intros eps ?. exists (/ eps + 1). apply interval_cover; [|rewrite Rinv_l]; lra.
  - lra.
  - intros [f steady] s s'. rewrite state_distance_is, Rmult_1_l. apply steady.
  - intros f g c near. apply sup_le; [eexists; now exists 0 | intros d [s ->]; apply near].
Qed.
