(** Facts about counts, and real inequalities that several files need. *)
From PZRL Require Export base.NumberFacts probability.Counting.

Lemma decide_yes {X} (P : Prop) (a b : X) : P -> (if decide P then a else b) = a.
Proof. destruct (decide P); tauto. Qed.

Lemma decide_no {X} (P : Prop) (a b : X) : ~ P -> (if decide P then a else b) = b.
Proof. destruct (decide P); tauto. Qed.

Ltac cases := unfold indicator in *; repeat destruct (decide _).

Lemma indicator_range P : 0 <= indicator P <= 1.
Proof. cases; lra. Qed.

Lemma indicator_iff (P Q : Prop) : (P <-> Q) -> indicator P = indicator Q.
Proof. cases; tauto. Qed.

Lemma count_sum n P : INR (count n P) = sum n (fun t => indicator (P t)).
Proof. induction n; simpl; auto. rewrite plus_INR, IHn. cases; reflexivity. Qed.

Lemma count_le n (P Q : nat -> Prop) :
  (forall t, (t < n)%nat -> P t -> Q t) -> (count n P <= count n Q)%nat.
Proof.
  induction n; simpl; intros E; auto.
  apply Nat.add_le_mono; auto. cases; auto. exfalso; auto.
Qed.

Lemma count_ext n P Q : (forall t, (t < n)%nat -> P t <-> Q t) -> count n P = count n Q.
Proof. intros E. apply Nat.le_antisymm; apply count_le; intros t Ht; apply (E t Ht). Qed.

Lemma count_bound n P : (count n P <= n)%nat.
Proof. induction n; simpl; cases; lia. Qed.

Lemma count_grows m n P : (m <= n)%nat -> (count m P <= count n P)%nat.
Proof. induction 1; simpl; lia. Qed.

Lemma count_first n P :
  (1 <= count n P)%nat -> exists t, (t < n)%nat /\ P t /\ count t P = 0%nat.
Proof.
  induction n; simpl; intros some; [lia|]. destruct (count n P) eqn:E.
  - exists n. cases; [auto | lia].
  - destruct IHn as (t & ? & ?); [lia | exists t; auto].
Qed.

Lemma count_none n P : count n P = 0%nat -> forall t, (t < n)%nat -> ~ P t.
Proof.
  intros E t Ht holds. pose proof (count_grows _ _ P Ht) as G. simpl in G.
  rewrite decide_yes in G by auto. lia.
Qed.

Lemma exp_le x y : x <= y -> exp x <= exp y.
Proof. intros [less | ->]; [left; apply exp_increasing, less | lra]. Qed.

Lemma exp_le_inv x y : exp x <= exp y -> x <= y.
Proof. intros E. apply Rnot_lt_le. intros less. apply exp_increasing in less. lra. Qed.

Lemma ln_mono x y : 0 < x -> x <= y -> ln x <= ln y.
Proof. intros. apply exp_le_inv. rewrite !exp_ln; lra. Qed.

Lemma le_of_squares x y : 0 <= y -> x * x <= y * y -> x <= y.
Proof. intros. nra. Qed.

Lemma INR_ge_1 n : (1 <= n)%nat -> 1 <= INR n.
Proof. apply (le_INR 1). Qed.

Lemma sum_over_sum {T} (l : list T) n (a : T -> nat -> R) :
  sum_over l (fun x => sum n (a x)) = sum n (fun t => sum_over l (fun x => a x t)).
Proof. induction n; simpl; [rewrite sum_over_const | rewrite sum_over_add, IHn]; lra. Qed.

Lemma ln_quotient x y : 0 < x -> 0 < y -> ln (x / y) = ln x - ln y.
Proof. intros. unfold Rdiv. rewrite ln_mult, ln_Rinv; auto with real. Qed.

Lemma exp_le_reciprocal x : x < 1 -> exp x <= / (1 - x).
Proof.
  intros. rewrite <- (Ropp_involutive x), exp_Ropp at 1.
  apply Rinv_le_contravar; [lra | apply exp_ineq1_le].
Qed.

Lemma exp_multiple n x : exp (INR n * x) = exp x ^ n.
Proof. rewrite <- Rpower_pow by apply exp_pos. unfold Rpower. now rewrite ln_exp. Qed.

Lemma ln_2_above : 2 / 3 <= ln 2.
Proof.
  apply exp_le_inv. rewrite exp_ln by lra.
  replace (2 / 3) with (INR 16 * / 24) by (simpl; lra). rewrite exp_multiple.
  apply Rle_trans with ((24 / 23) ^ 16); [apply pow_incr | lra].
  pose proof (exp_pos (/ 24)). pose proof (exp_le_reciprocal (/ 24)) as E.
  replace (/ (1 - / 24)) with (24 / 23) in E by field. lra.
Qed.

Lemma large_nat b : exists n, b < INR n.
Proof.
  destruct (archimed (Rabs b)) as [above _]. pose proof (Rle_abs b). pose proof (Rabs_pos b).
  exists (Z.to_nat (up (Rabs b))). rewrite INR_IZR_INZ, Znat.Z2Nat.id; [|apply le_IZR]; lra.
Qed.
