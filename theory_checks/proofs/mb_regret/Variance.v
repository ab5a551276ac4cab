(** The Efron-Stein inequality on a grid: if each partial derivative is at most c, the variance
    within a cell of side h is at most d (c h)^2 / 12. We average out one coordinate at a time. *)
From PZRL Require Export mb_regret.Geometry.
From PZRL Require Import model_based.Densities.

(** n^2 times the variance of n terms is largest if they rise as fast as they may. *)
Lemma variance_on_a_line s u n :
  (forall a b, (a < n)%nat -> (b < n)%nat -> u a - u b <= s * Rabs (INR a - INR b)) ->
  INR n * sum n (fun a => u a ^ 2) - sum n u ^ 2 <= s ^ 2 * INR n ^ 2 * (INR n ^ 2 - 1) / 12.
Proof.
  assert (expand : forall x m,
    sum m (fun a => (u a - x) ^ 2) = sum m (fun a => u a ^ 2) - 2 * x * sum m u + INR m * x ^ 2)
    by (induction m; [simpl | cbn [sum]; rewrite IHm, S_INR]; ring).
  assert (squares : forall x m, sum m (fun a => (s * (x - INR a)) ^ 2) =
    s ^ 2 * INR m * ((INR m - 1) * (2 * INR m - 1) / 6 - x * (INR m - 1) + x ^ 2))
    by (induction m; [simpl | cbn [sum]; rewrite IHm, S_INR]; field).
  induction n; intros gentle; [simpl; lra|]. specialize (IHn ltac:(auto)).
  assert (last : sum n (fun a => (u a - u n) ^ 2) <= sum n (fun a => (s * (INR n - INR a)) ^ 2)).
  { apply sum_le. intros a Ha. pose proof (lt_INR _ _ Ha).
    generalize (gentle a n ltac:(lia) ltac:(lia)) (gentle n a ltac:(lia) ltac:(lia)).
    rewrite Rabs_minus_sym, Rabs_pos_eq by lra. generalize (s * (INR n - INR a)). intros. nra. }
  rewrite expand, squares in last. cbn [sum]. rewrite S_INR. lra.
Qed.

Lemma squares_on_a_line s u n m : (0 < n)%nat ->
  (forall a b, (a < n)%nat -> (b < n)%nat -> u a - u b <= s * Rabs (INR a - INR b)) ->
  sum n (fun a => (u a - m) ^ 2) <= INR n * ((/ INR n * sum n u - m) ^ 2 + (s * INR n) ^ 2 / 12).
Proof.
  intros some%lt_0_INR gentle. apply (Rmult_le_reg_l (INR n)); auto.
  assert (variance := variance_on_a_line s (fun a => u a - m) n).
  specialize (variance ltac:(intros a b Ha Hb; specialize (gentle a b Ha Hb); lra)).
  rewrite (sum_sub n u), sum_const in variance. pose proof (pow2_ge_0 (s * INR n)).
  replace (sum n u) with (INR n * (/ INR n * sum n u)) in variance by (field; lra). lra.
Qed.

Lemma sum_by_blocks m n a : sum (m * n) a = sum m (fun b => sum n (fun i => a (b * n + i)%nat)).
Proof. induction m; auto. now rewrite Nat.mul_succ_l, sum_split, IHm. Qed.

(** All that is used of the derivatives. Unlike them, it is plainly kept by averaging. *)
Definition lipschitz_on_axes (d : nat) (c : R) (F : list R -> R) : Prop :=
  forall before after a b, in_cube before -> in_cube after -> 0 <= a <= 1 -> 0 <= b <= 1 ->
    S (length before + length after) = d ->
    F (before ++ a :: after) - F (before ++ b :: after) <= c * Rabs (a - b).

Lemma derivatives_on_axes d c F : derivatives_at_most d c F -> lipschitz_on_axes d c F.
Proof.
  intros smooth before after a b B A Ha Hb size.
  destruct (smooth before after B A size) as (g & G & E). rewrite !E by auto.
  apply along_an_axis; auto with real.
Qed.

Section Variance.
  (** Cells of level l, each sampled at the midpoints of its descendants j levels down. *)
  Variables (j l : nat) (c : R).
  Notation n := (2 ^ j)%nat.
  Notation point b a := (midpoint (j + l) (b * n + a)).

  Lemma sample_inside b a : (b < 2 ^ l)%nat -> (a < n)%nat -> 0 <= point b a <= 1.
  Proof. intros. apply midpoint_inside. rewrite Nat.pow_add_r. nia. Qed.

  (** F, with its first coordinate averaged over the interval b. *)
  Definition average_first (F : list R -> R) (b : nat) (x : list R) : R :=
    / INR n * sum n (fun a => F (point b a :: x)).

  Fixpoint sampled_mean (F : list R -> R) (y : list nat) : R :=
    match y with nil => F nil | b :: rest => sampled_mean (average_first F b) rest end.

  Lemma samples_exist : (0 < n)%nat.
  Proof. now apply Nat.neq_0_lt_0, Nat.pow_nonzero. Qed.

  Lemma average_first_lipschitz d F b : (b < 2 ^ l)%nat ->
    lipschitz_on_axes (S d) c F -> lipschitz_on_axes d c (average_first F b).
  Proof.
    intros Hb gentle before after x y B A Hx Hy size. unfold average_first.
    rewrite <- Rmult_minus_distr_l, <- sum_sub, Rmult_comm.
    apply div_le; [apply lt_0_INR, samples_exist|]. rewrite Rmult_comm, <- sum_const.
    apply sum_le. intros a Ha. apply (gentle (point b a :: before)); simpl; auto.
    constructor; auto using sample_inside.
  Qed.

  Lemma squares_on_first_axis d F b z m : (b < 2 ^ l)%nat -> In z (grid d (j + l)) ->
    lipschitz_on_axes (S d) c F -> let x := map (midpoint (j + l)) z in
    sum n (fun a => (F (point b a :: x) - m) ^ 2)
    <= INR n * ((average_first F b x - m) ^ 2 + (c * side l) ^ 2 / 12).
  Proof.
    intros Hb [size all]%in_grid gentle x. replace (c * side l) with (c * side (j + l) * INR n).
    2: { rewrite <- (Rmult_1_r (c * side l)), <- (side_inverse j), INR_two_power.
         unfold side. rewrite pow_add. ring. }
    apply squares_on_a_line; [apply samples_exist|]. intros a a' Ha Ha'.
    eapply Rle_trans; [apply (gentle nil); auto using sample_inside|].
    - constructor.
    - apply Forall_map. revert all. apply Forall_impl. intros. now apply midpoint_inside.
    - unfold x. rewrite map_length. simpl. auto.
    - rewrite Rmult_assoc, <- (Rabs_pos_eq (side (j + l))), <- Rabs_mult
        by (left; apply side_range).
      right. do 2 f_equal. unfold midpoint. rewrite !plus_INR. ring.
  Qed.

  Theorem variance_in_cells d : forall F, lipschitz_on_axes d c F ->
    sum_over (grid d (j + l))
      (fun z => (F (map (midpoint (j + l)) z) - sampled_mean F (coarsen j z)) ^ 2)
    <= INR (2 ^ (j + l)) ^ d * (INR d * ((c * side l) ^ 2 / 12)).
  Proof.
    induction d; intros F gentle; [simpl; lra|]. set (v := (c * side l) ^ 2 / 12) in *.
    set (size := INR (2 ^ (j + l))) in *.
    rewrite sum_over_grid, Nat.pow_add_r, Nat.mul_comm, sum_by_blocks.
    apply Rle_trans with (sum (2 ^ l) (fun _ => INR n * (size ^ d * (INR d * v) + size ^ d * v))).
    2: { rewrite sum_const, S_INR. cbn [pow]. unfold size. rewrite Nat.pow_add_r, mult_INR. lra. }
    apply sum_le. intros b Hb. rewrite <- sum_over_sum.
    eapply Rle_trans; [apply sum_over_le; intros z Hz|].
    - eapply Rle_trans; [right; apply sum_ext; intros a Ha |
        exact (squares_on_first_axis d F b z (sampled_mean F (b :: coarsen j z)) Hb Hz gentle)].
      cbn [map coarsen]. now rewrite Nat.div_add_l, Nat.div_small, Nat.add_0_r by lia.
    - rewrite sum_over_scale, sum_over_add, sum_over_const, grid_length.
      rewrite Nat.pow_mul_r, (pow_INR _ d).
      apply Rmult_le_compat_l, Rplus_le_compat_r, IHd, average_first_lipschitz; auto using pos_INR.
  Qed.
End Variance.
