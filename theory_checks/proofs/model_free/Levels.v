(** PZRL-MF on the good event: term (a) of the regret, and the number of episodes. *)
From PZRL Require Export model_free.Accounts.

Section GoodRun.
  Context {Phi : policy_class} {k : inputs} {r : run Phi} (good : good_run k r).
  Context {d c_z1 c_z2 : R} (Z : zooming Phi (c_z k) d c_z1 c_z2).
  Let V := good_inputs _ _ good.
  Let class := good_class _ _ good.
  Notation T := (horizon k).
  Notation N := (plays (played r) T).
  Notation W := (exp2 (c_k k)).
  Notation ever_active := (before (active r) T).
  Let metric := class_metric _ _ class.
  Let radii t phi (_ : (t < T)%nat) : 0 <= diam_f k r t phi := Rlt_le _ _ (diameter_pos V _ _).
  Let levels := by_level class Z (fun g => active_apart good T g (le_n _)).

  Lemma term_a : sum T (fun t => gap (played r t)) <= suboptimality_bound k d c_z1.
  Proof.
    destruct (good_algorithm _ _ good) as [? alg].
    unfold suboptimality_bound. set (I := gap_levels T d). rewrite (by_plays alg metric radii gap).
    eapply Rle_trans; [apply (sum_over_le _ _ (fun phi =>
      indicator (/ 2 ^ I < gap phi) * (INR (N phi) * gap phi) + / 2 ^ I * INR (N phi)))|].
    - intros phi _. pose proof (pos_INR (N phi)). pose proof (scale_range I). cases; nra.
    - rewrite sum_over_add, sum_over_scale, (all_plays alg metric radii).
      apply Rplus_le_compat; [|lra].
      apply levels; [left; apply exp2_pos|]. intros i phi large.
      rewrite Rmult_1_r, exp2_INR. pose proof (few_plays good phi). pose proof (scale_range i).
      pose proof (pos_INR (N phi)). apply Rmult_le_reg_r with (/ 2 ^ i); [lra|].
      replace (W * _ * _) with W by (field; apply pow_nonzero; lra).
      assert (0 <= INR (N phi) * gap phi) by nra. nra.
  Qed.

  (** An active policy of small gap keeps its distance from the others, or has had many plays. *)
  Lemma near_optimal_active g : 0 < g <= 1 ->
    sum_over ever_active (fun phi => indicator (gap phi <= g))
    <= c_z2 * Rpower g (- d) + g ^ 2 / W * INR T.
  Proof.
    intros range. destruct (good_algorithm _ _ good) as [? alg]. pose proof (exp2_pos (c_k k)).
    eapply Rle_trans; [apply (sum_over_le _ _ (fun phi =>
      indicator (gap phi <= g /\ INR (N phi) * g ^ 2 < W) + g ^ 2 / W * INR (N phi)))|].
    - intros phi _. replace (g ^ 2 / W * _) with (INR (N phi) * g ^ 2 / W) by (field; lra).
      pose proof (pos_INR (N phi)). assert (0 <= INR (N phi) * g ^ 2 / W) by (apply le_div; nra).
      pose proof (le_div 1 (INR (N phi) * g ^ 2) W). cases; lra.
    - rewrite sum_over_add, sum_over_scale, (all_plays alg metric radii). apply Rplus_le_compat_r.
      apply (pigeonhole rho (g / c_z k)).
      + generalize (activated_outside alg T (le_n _)). apply pairs_weaken.
        intros psi phi (u & Hu & outside) _ [_ few]. apply Rnot_le_lt. intros near.
        pose proof (plays_to_shrink V _ _ g (proj2 range) (Rlt_le_trans _ _ _ outside near)).
        assert (INR (plays (played r) u phi) <= INR (N phi)) by (apply le_INR, count_grows; lia).
        pose proof (pow2_ge_0 g). nra.
      + destruct (proj2 (proj2 Z g range)) as (sets & [small covers] & few).
        exists sets. repeat split; auto. intros phi [? _]. auto.
  Qed.

  Lemma few_episodes : INR (all_episodes (played r) T) <= episode_bound k d c_z1 c_z2.
  Proof.
    destruct (good_algorithm _ _ good) as [? alg]. unfold episode_bound. set (I := gap_levels T d).
    eapply Rle_trans; [apply (episodes_by_policy alg metric radii)|].
    apply Rmult_le_compat_l; [apply pos_INR|]. rewrite <- (Rmult_1_r (INR _)), <- sum_over_const.
    eapply Rle_trans; [apply (sum_over_le _ _ (fun phi =>
      indicator (/ 2 ^ I < gap phi) * 1 + indicator (gap phi <= / 2 ^ I)))|].
    - intros phi _. cases; lra.
    - rewrite sum_over_add, Rplus_assoc. apply Rplus_le_compat.
      + eapply Rle_trans; [apply (levels (fun _ => 1) 1 0); [lra|] | rewrite Rplus_0_r; lra].
        intros. unfold exp2. rewrite Rmult_0_r, Rpower_O; lra.
      + eapply Rle_trans; [apply near_optimal_active, scale_range|].
        rewrite scale_power. apply Rplus_le_compat_l, le_div; [apply exp2_pos|].
        pose proof (below_last_level T d (valid_horizon _ V) (proj1 Z) 2) as E. fold I in E.
        replace (d + 2 - INR 2) with d in E by (simpl; lra).
        eapply Rle_trans; [right | exact E]. pose proof (exp2_pos (c_k k)).
        field. split; [apply pow_nonzero|]; lra.
  Qed.
End GoodRun.

Theorem term_a_bounded : first_link.
Proof. intros Phi k r d c_z1 c_z2 good Z. exact (term_a good Z). Qed.

Theorem episodes_bounded : episodes_in_all.
Proof. intros Phi k r d c_z1 c_z2 good Z. exact (few_episodes good Z). Qed.
