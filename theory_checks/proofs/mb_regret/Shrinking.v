(** How fast one policy's cells shrink: never too fast, and on the visit event fast enough. *)
From PZRL Require Export mb_regret.Indices mb_regret.Theorem45.

Lemma pow_strict x y n : 0 <= x < y -> (1 <= n)%nat -> x ^ n < y ^ n.
Proof.
  intros less Hn. destruct n; [lia|]. pose proof (pow_incr x y n ltac:(lra)).
  pose proof (pow_lt y n ltac:(lra)). pose proof (pow_le x n ltac:(lra)). simpl. nra.
Qed.

Lemma pow_le_inv x y n : 0 <= y -> (1 <= n)%nat -> x ^ n <= y ^ n -> x <= y.
Proof.
  intros ? Hn ?. apply Rnot_lt_le. intros ?. pose proof (pow_strict y x n ltac:(lra) Hn). lra.
Qed.

Lemma power_of_root x n : 0 < x -> (1 <= n)%nat -> Rpower x (/ INR n) ^ n = x.
Proof.
  intros Hx Hn. rewrite <- Rpower_pow, Rpower_mult, Rinv_l, Rpower_1; auto; [|apply exp_pos].
  apply not_0_INR. lia.
Qed.

Section AnyPath.
  Context {X : space} (k : mb_inputs) (Q : cube X (d_S k)) (large : 1 <= confidence k).

  Lemma depth_needs_plays h s :
    depth k Q h s = O \/ confidence k <= INR (length h) * leaf_diam k Q h s ^ (d_S k + 2).
  Proof.
    destruct (count_limits k Q large h s) as [[? | enough] _]; auto. right.
    pose proof (le_INR _ _ (visits_le_plays k Q h s)). unfold N_min, leaf_diam in *.
    pose proof (pow_lt _ (d_S k + 2) (proj1 (side_range (depth k Q h s)))) as positive.
    apply (Rmult_le_reg_r _ _ _ (Rinv_0_lt_compat _ positive)). rewrite Rinv_r_simpl_l; lra.
  Qed.

  Lemma leaves_shrink_slowly h s x : 0 < x <= 1 ->
    INR (length h) * x ^ (d_S k + 2) <= confidence k -> x <= leaf_diam k Q h s.
  Proof.
    intros range few. destruct (depth_needs_plays h s) as [root | many].
    - unfold leaf_diam. now rewrite root.
    - apply (pow_le_inv _ _ (d_S k + 2)); [left; apply side_range | lia |].
      destruct (pos_INR (length h)) as [? | none]; [nra | rewrite <- none in many; lra].
  Qed.

  Lemma few_cells h s T : (1 <= T)%nat -> (length h <= T)%nat ->
    (2 ^ (depth k Q h s * d_S k) <= T)%nat.
  Proof.
    intros HT short%le_INR. destruct (depth_needs_plays h s) as [-> | many]; auto.
    unfold leaf_diam in many. set (l := depth k Q h s) in *. pose proof (side_range l).
    apply INR_le. rewrite INR_two_power, pow_mult.
    pose proof (pow_antitone (side l) (d_S k) (d_S k + 2) ltac:(lra) ltac:(lia)).
    pose proof (pow_lt (side l) (d_S k) ltac:(lra)). pose proof (pos_INR (length h)).
    apply (Rmult_le_reg_l (side l ^ d_S k)); auto.
    rewrite <- Rpow_mult_distr, side_inverse, pow1. nra.
  Qed.

  Lemma N_max_scaled l : N_max k l * (side l / 2) ^ (d_S k + 2) = confidence k.
  Proof.
    rewrite N_max_is_N_min, <- side_S. unfold N_min. field. apply pow_nonzero.
    pose proof (side_range (S l)). lra.
  Qed.
End AnyPath.

(** The expected visits x are below the cap q plus the noise y. One of the two is at least x / 2. *)
Lemma plays_for_a_cell n G y x q kappa m e f : 0 <= n -> 0 <= G -> 0 <= y -> y * y = n * G ->
  0 < kappa -> 0 <= e <= m -> 0 <= f <= m -> 0 <= q -> n * (kappa * m) <= x <= q + y ->
  n * (e * f) * (kappa * kappa) <= 4 * G + 2 * (q * e) * kappa.
Proof.
  intros Hn HG Hy square Hk He Hf Hq Hx. assert (0 <= n * kappa) by nra.
  assert (0 <= q * e) by nra. assert (0 <= n * kappa * f <= x) by nra.
  destruct (Rle_dec x (2 * q)).
  - assert (n * kappa * f * e <= 2 * q * e) by nra. nra.
  - assert (0 <= n * kappa * e <= x) by nra.
    assert (n * kappa * e * (n * kappa * f) <= 2 * y * (2 * y)) by (apply Rmult_le_compat; lra).
    destruct Hn as [? | <-]; [|nra]. enough (n * (e * f) * (kappa * kappa) <= 4 * G) by nra.
    apply (Rmult_le_reg_l n); lra.
Qed.

Section VisitEvent.
  Context {X : space} {Policy : Type} {k : mb_inputs} {Q : cube X (d_S k)}.
  Context {P : problem X Policy (C_mix k) (alpha_mix k)} {slope : Policy -> R}.
  Context {w : trajectory X} {played : nat -> Policy}.
  Context (assume : mb_assumptions k Q P slope) (even : visits_even k Q P w played) (phi : Policy).
  Let V := mb_valid _ _ _ _ assume.
  Let large := confidence_ge_1 k V.
  Notation T := (horizon k).
  Notation L := (ln (INR T / delta k)).
  Notation G := (visit_variance k).
  Notation past t := (history_of w played t phi).
  Notation n t := (INR (plays played t phi)).
  Notation mass l s := (limit_law P phi (fun s' => indicator (same_cell Q l s' s))).

  Lemma mass_large l s : kappa' k * side l ^ d_S k <= mass l s.
  Proof.
    rewrite <- (same_cell_volume Q l s). apply (mb_visits _ _ _ _ assume).
    - apply same_cell_observable.
    - intros. apply indicator_range.
  Qed.

  Lemma variance_sign : 0 <= G.
  Proof.
    pose proof (log_term_large k V). pose proof (pow2_ge_0 (mixing k)). unfold visit_variance. nra.
  Qed.

  (** At time t, for a cell that was active at time u. *)
  Lemma visits_near u t s (l := depth k Q (past u) s) : (u <= T)%nat -> (t <= T)%nat ->
    - sqrt (n t * G) <= plays_in Q (past t) l s - n t * mass l s <= sqrt (n t * G).
  Proof.
    intros Hu Ht. apply abs_le, even, few_cells; auto; [destruct V; lia|].
    rewrite history_length. etransitivity; [apply count_bound | auto].
  Qed.

  Lemma expected_visits t s (l := depth k Q (past t) s) : (t <= T)%nat ->
    n t * mass l s <= N_max k l + sqrt (n t * G).
  Proof.
    intros Ht. generalize (visits_near t t s Ht Ht) (plays_in_le_visits k Q (past t) s l (le_n _))
      (proj2 (count_limits k Q large (past t) s)). fold l. lra.
  Qed.

  Lemma N_max_large l : 8 <= N_max k l.
  Proof. generalize (N_max_eightfold k large ltac:(apply V) l) (N_min_large k large l). lra. Qed.

  Lemma leaves_shrink t s : (t <= T)%nat ->
    n t * (leaf_diam k Q (past t) s / 2) ^ (2 * d_S k + 2) <= c_plays k * L.
  Proof.
    intros Ht. pose proof (expected_visits t s Ht) as expected. unfold leaf_diam. cbv zeta in *.
    set (l := depth _ _ _ _) in *. pose proof (side_range l). pose proof variance_sign.
    pose proof (pos_INR (plays played t phi)). assert (kappa : 0 < kappa' k) by apply V.
    assert (0 <= (side l / 2) ^ d_S k <= side l ^ d_S k)
      by (split; [apply pow_le | apply pow_incr]; lra).
    assert (0 <= (side l / 2) ^ (d_S k + 2) <= (side l / 2) ^ d_S k)
      by (split; [apply pow_le | apply pow_antitone]; lra || lia).
    replace (2 * d_S k + 2)%nat with (d_S k + 2 + d_S k)%nat by lia. rewrite (pow_add _ (_ + 2)).
    apply (Rmult_le_reg_r (kappa' k * kappa' k)); [nra|].
    replace (c_plays k * L * _) with (4 * G + 2 * confidence k * kappa' k)
      by (unfold c_plays, visit_variance, confidence; field; lra).
    rewrite <- (N_max_scaled k l). pose proof (N_max_large l).
    apply (plays_for_a_cell _ _ (sqrt (n t * G)) (n t * mass l s) _ _ (side l ^ d_S k));
      try lra; [apply sqrt_pos | apply sqrt_sqrt; nra |].
    split; auto. apply Rmult_le_compat_l, mass_large. auto.
  Qed.

  Lemma mixing_positive : 0 < mixing k.
  Proof. destruct (mixes P phi) as [_ [_ _ ? ? _]]. apply Rdiv_lt_0_compat; lra. Qed.

  (** A cell that is small enough has so high a cap that the noise cannot fill it. *)
  Lemma cap_beats_noise l s : side l <= settled_diam k -> G <= N_max k l * mass l s.
  Proof.
    intros small. pose proof mixing_positive. pose proof (side_range l).
    pose proof (log_term_large k V). pose proof (mb_c_d _ V). assert (0 < kappa' k) by apply V.
    assert (square : (side l * mixing k) ^ 2 <= kappa' k * c_d k).
    { rewrite <- (pow2_sqrt (kappa' k * c_d k)) by nra. apply pow_incr. split; [nra|].
      apply (Rmult_le_reg_r (/ mixing k)); [auto with real|]. rewrite Rinv_r_simpl_l by lra.
      eapply Rle_trans; [exact small | apply Rmin_r]. }
    assert (cap : 8 * confidence k <= N_max k l * side l ^ d_S k * side l ^ 2).
    { rewrite Rmult_assoc, <- pow_add.
      pose proof (pow_lt (side l) (d_S k + 2) ltac:(lra)).
      pose proof (N_max_eightfold k large ltac:(apply V) l) as E.
      apply (Rmult_le_compat_r (side l ^ (d_S k + 2))) in E; [|lra].
      eapply Rle_trans; [right | exact E]. unfold N_min. field. lra. }
    apply Rle_trans with (N_max k l * (kappa' k * side l ^ d_S k)).
    - apply (Rmult_le_reg_r (side l ^ 2)); [nra|]. unfold visit_variance, confidence in *.
      apply (Rmult_le_compat_r L) in square; [|lra].
      apply (Rmult_le_compat_l (kappa' k)) in cap; lra.
    - apply Rmult_le_compat_l, mass_large. pose proof (N_max_large l). lra.
  Qed.

  (** While the plays at most double, such a cell is split at most once. *)
  Lemma leaves_at_most_halve u t s : (u <= t <= T)%nat -> n t <= 2 * n u ->
    leaf_diam k Q (past u) s <= settled_diam k ->
    leaf_diam k Q (past u) s / 2 <= leaf_diam k Q (past t) s.
  Proof.
    intros times doubled small. unfold leaf_diam in *. rewrite <- side_S.
    apply side_antitone, Nat.nlt_ge. intros twice.
    pose proof (visits_near u u s ltac:(lia) ltac:(lia)) as at_u.
    pose proof (visits_near u t s ltac:(lia) ltac:(lia)) as at_t.
    pose proof (expected_visits u s ltac:(lia)) as expected.
    pose proof (proj2 (count_limits k Q large (past u) s)) as below. cbv zeta in *.
    set (l := depth k Q (past u) s) in *. pose proof (cap_beats_noise l s small) as calm.
    pose proof (N_max_large l). pose proof variance_sign. pose proof (pos_INR (plays played u phi)).
    assert (new : 7 * N_max k l <= plays_in Q (past t) l s - plays_in Q (past u) l s).
    { destruct (count_limits k Q large (past t) s) as [[? | many] _]; [lia|].
      assert (8 * N_max k l <= N_min k (confidence k) (side (depth k Q (past t) s))).
      { rewrite N_max_is_N_min. eapply Rle_trans; [apply N_max_eightfold; auto; apply V|].
        rewrite N_max_is_N_min. apply Rmult_le_compat_l; [lra|].
        pose proof (side_range (depth k Q (past t) s)). pose proof (side_antitone _ _ twice).
        apply Rinv_le_contravar; [apply pow_lt | apply pow_incr]; lra. }
      destruct (history_grows w played phi u t) as [newer E]; [lia|].
      pose proof (new_visits k Q newer (past u) s) as counted. fold l in counted.
      rewrite E in *. unfold plays_in in *. rewrite sum_over_app. lra. }
    assert (0 <= mass l s) by nra.
    pose proof (sqrt_pos (n u * G)). pose proof (sqrt_sqrt (n u * G) ltac:(nra)) as square.
    set (y := sqrt (n u * G)) in *. set (q := N_max k l) in *. set (mu := mass l s) in *.
    assert (sqrt (n t * G) <= 3/2 * y).
    { apply le_of_squares; [lra|]. pose proof (pos_INR (plays played t phi)).
      rewrite sqrt_sqrt; nra. }
    assert (n t * mu <= 2 * n u * mu) by nra.
    assert (12 * q <= 7 * y) by lra.
    assert (y * y <= q * (q + y)) by (apply Rle_trans with (q * (n u * mu)); nra). nra.
  Qed.
End VisitEvent.
