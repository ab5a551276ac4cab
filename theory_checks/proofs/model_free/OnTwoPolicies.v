(** The lemmas of this folder, applied to the two policies of [Instances.v], whose gaps are 0 and
    3/8, and to the pentagon of [Packing.v]. *)
From PZRL Require Import ergodic.TwoStates model_free.Enclosures model_free.EndToEnd.
From PZRL Require Import model_free.ActiveSet model_free.Concentration model_free.Levels.
From PZRL Require Import model_free.Diameter model_free.Plays model_free.Packing model_free.Instances.

Theorem a_run_plays_the_worse_policy_seldom : exists T (r : run (pair_class T)),
  let k := given T in
  INR T = 2 ^ 40 /\ pzrl_mf k r true /\
  INR (plays (played r) T false) <= 140000 /\
  (forall t, (t <= T)%nat -> 1 / 16 <= diam_f k r t false) /\
  (forall t psi, (t < T)%nat -> covered differ (diam_f k r t) (active r t) psi) /\
  (forall t phi, (t <= T)%nat -> plays (played r) t phi = 1000%nat ->
     episodes (played r) t phi = 11%nat) /\
  (forall t, 1 <= diam_f k r t false -> @gap (pair_class T) false <= 1 * diam_f k r t false) /\
  (forall t phi, (t < T)%nat -> In phi (active r t) -> In false (active r t) ->
     3 / 8 <= gap phi -> differ phi false <= 1 / 16 -> phi = false) /\
  INR (all_episodes (played r) T) <= episode_bound k 0 2 2 /\
  sum T (fun t => gap (played r t)) <= suboptimality_bound k 0 2.
Proof.
  destruct (a_good_run true) as (T & a & w & long & _ & Z & [_ runs] & _ & good & _ & G0 & G1 & _).
  specialize (runs w). set (r := run_of _ _ _ a w) in *. exists T, r. intros k.
  split; [exact long | split; [exact runs|]]. repeat match goal with |- _ /\ _ => split end.
  - eapply Rle_trans; [apply (plays_bounded (pair_class T) k r good false); lra|]. rewrite G1.
    enough (0 <= exp2 (c_k k) / (3 / 8) ^ 2 <= 140000) by lra. rewrite exp2_c_k by apply good.
    cbv [k given c_z mixing confidence c_d_corrected C_mix alpha_mix c_d L_gain horizon delta].
    rewrite long. evaluate.
  - intros t Ht. pose proof (radius_has_a_floor (pair_class T) k r good t false Ht) as floor.
    rewrite G1 in floor. change (L_gain k) with 1 in floor. eapply Rle_trans; [|exact floor]. lra.
  - exact (covers_at_every_step _ _ _ _ _ _ _ runs).
  - intros t phi Ht N.
    rewrite (episodes_counted _ _ T); [now rewrite N | apply runs | exact Ht | rewrite N; lia].
  - intros t. apply (gap_near_the_optimum (pair_class T) k r t false true); auto; apply good.
  - intros t phi Ht in_phi in_false far near.
    apply (one_active (pair_class T) k r good t (3 / 8)); auto; [lra|]. unfold c_z. simpl. lra.
  - exact (episodes_bounded (pair_class T) k r 0 2 2 good Z).
  - exact (term_a_bounded (pair_class T) k r 0 2 2 good Z).
Qed.

(** Nothing is learnt: the first policy is played throughout. *)
Definition stubborn : trajectory two -> nat -> bool := fun _ _ => true.

Lemma stubborn_plays T : plays_in_episodes stubborn T.
Proof. now split. Qed.

Theorem rewards_concentrate :
  let leaves := chance_at_most (next_state two_policies stubborn) 1000 true in
  leaves (fun w => fluctuation two_policies stubborn w (fun t => (1 <= t)%nat) 1000
    > 2 / (1 - 1 / 2) * (sqrt (INR 1000 / 2 * ln (1 / (1 / 10))) +
                         (1 + INR (all_episodes (stubborn w) 1000)) / 2)) (1 / 10) /\
  leaves (fun w => exists i tau, (i < 1)%nat /\ (tau < 1000)%nat /\
    let counted t := (1 <= t)%nat /\ True in
    let N := INR (count (S tau) counted) in
    let K := INR (count (S tau) (fun t => starts (stubborn w) t /\ True)) in
    0 < N /\ Rabs (fluctuation two_policies stubborn w counted (S tau)) / N
    > 2 * 1 / (1 - 1 / 2) * (sqrt (ln ((1 + N) * INR 1 / (1 / 10)) / N) + (1 + K) / N)) ((1 / 10) ^ 2).
Proof.
  split.
  - apply fluctuation_bounded; [apply stubborn_plays | lia | lra].
  - apply (average_reward_concentrates _ _ _ _ two_policies stubborn 1000%nat true 1%nat
             (fun _ _ => True) 1 (1 / 10)); [apply stubborn_plays | lra|].
    intros [] [] [] []; simpl; lra.
Qed.

(** The ordinary probability, over all trajectories, that the regret exceeds its bound. *)
Theorem the_regret_is_seldom_large : exists a, let k := given 1000 in
  follows_pzrl_mf k two_policies differ a false /\
  probability (next_state two_policies (choice a))
    (fun w => regret k two_policies differ a w > regret_bound k 0 2 2) 1000 0 (fun _ => true) <= 1 / 10.
Proof.
  destruct (pair_agent 1000 false) as [a follows]; [lia|]. exists a. split; [exact follows|].
  apply (finite_regret two bool (given 1000)); [exact two_observable|].
  apply (proj2 (proj2 corrected_regret)) with (every_step := false);
    [apply given_valid; lia | exact pair_metric | apply pair_zooming | exact follows].
Qed.

(** For T = 1000 and d = 1, where there are four levels. *)
Theorem the_last_level_dominates :
  340 <= 2 * exp2 (INR 4 * (1 + 1)) /\
  2 * 1 * exp2 (INR 4 * (1 + 1)) + INR 1000 / 2 ^ 4
  <= (exp2 (1 + 2) * 1 + 1) * Rpower (INR 1000) ((1 + 1) / (1 + 2)).
Proof.
  destruct four_levels as [four <-]. split; [apply geometric_levels; lra|].
  pose proof (rounded_levels 1000%nat 1 1 ltac:(lia) ltac:(lra) ltac:(lra)) as link.
  cbv zeta in link. now rewrite four in link.
Qed.

Theorem the_pentagon_at_twice_the_scale :
  packing_at_most arc (2 * (3 / 2)) 3 /\ covering_at_most arc 3 everything 2.
Proof.
  destruct pentagon as (metric & packing & cover & _). split.
  - apply packing_le_covering; [lra | exact cover].
  - apply covering_le_finer_packing; [exact metric | lra|].
    now replace (1 / 2 * 3) with (3 / 2) by lra.
Qed.
