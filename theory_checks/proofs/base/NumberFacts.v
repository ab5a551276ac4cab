From PZRL Require Export base.Numbers.

Lemma abs_le x b : Rabs x <= b <-> - b <= x <= b.
Proof. unfold Rabs; destruct (Rcase_abs x); lra. Qed.

Lemma div_le a b c : 0 < c -> a <= b * c -> a / c <= b.
Proof. intros Hc H. apply Rmult_le_reg_r with c; [lra|]. replace (a / c * c) with a by (field; lra). lra. Qed.

Lemma le_div a b c : 0 < c -> a * c <= b -> a <= b / c.
Proof. intros Hc H. apply Rmult_le_reg_r with c; [lra|]. replace (b / c * c) with b by (field; lra). lra. Qed.

(** * Sums *)

Lemma sum_ext n a b : (forall i, (i < n)%nat -> a i = b i) -> sum n a = sum n b.
Proof. induction n; simpl; intros H; [lra|]. rewrite IHn, H; auto. Qed.

Lemma sum_le n a b : (forall i, (i < n)%nat -> a i <= b i) -> sum n a <= sum n b.
Proof. induction n; simpl; intros H; [lra|]. apply Rplus_le_compat; auto. Qed.

Lemma sum_const n c : sum n (fun _ => c) = INR n * c.
Proof. induction n; [simpl; lra|]. rewrite S_INR; simpl sum; lra. Qed.

Lemma sum_add n a b : sum n (fun i => a i + b i) = sum n a + sum n b.
Proof. induction n; simpl; lra. Qed.

Lemma sum_sub n a b : sum n (fun i => a i - b i) = sum n a - sum n b.
Proof. induction n; simpl; lra. Qed.

Lemma sum_scale n c a : sum n (fun i => c * a i) = c * sum n a.
Proof. induction n; simpl; [|rewrite IHn]; lra. Qed.

Lemma sum_nonneg n a : (forall i, (i < n)%nat -> 0 <= a i) -> 0 <= sum n a.
Proof. intros H. apply sum_le in H. rewrite sum_const in H. lra. Qed.

Lemma sum_split m n a : sum (m + n) a = sum m a + sum n (fun i => a (m + i)%nat).
Proof. induction n; [rewrite Nat.add_0_r | rewrite Nat.add_succ_r]; simpl; lra. Qed.

Lemma sum_geometric n x : (1 - x) * sum n (fun i => x ^ i) = 1 - x ^ n.
Proof. induction n; simpl; lra. Qed.

Lemma sum_over_le {T} (l : list T) a b :
  (forall x, In x l -> a x <= b x) -> sum_over l a <= sum_over l b.
Proof. induction l; simpl; intros H; [lra|]. apply Rplus_le_compat; auto. Qed.

Lemma sum_over_ext {T} (l : list T) a b :
  (forall x, In x l -> a x = b x) -> sum_over l a = sum_over l b.
Proof. induction l; simpl; intros H; [lra|]. rewrite IHl, H; auto. Qed.

Lemma sum_over_const {T} (l : list T) c : sum_over l (fun _ => c) = INR (length l) * c.
Proof. induction l; [simpl; lra|]. cbn [length sum_over]. rewrite S_INR; lra. Qed.

Lemma sum_over_add {T} (l : list T) a b :
  sum_over l (fun x => a x + b x) = sum_over l a + sum_over l b.
Proof. induction l; simpl; lra. Qed.

Lemma sum_over_scale {T} (l : list T) c a : sum_over l (fun x => c * a x) = c * sum_over l a.
Proof. induction l; simpl; [|rewrite IHl]; lra. Qed.

Lemma sum_over_nonneg {T} (l : list T) a : (forall x, In x l -> 0 <= a x) -> 0 <= sum_over l a.
Proof. intros H. apply sum_over_le in H. rewrite sum_over_const in H. lra. Qed.

(** * Suprema and ceilings *)

Lemma sup_ge (E : R -> Prop) x : bound E -> E x -> x <= sup E.
Proof.
  intros B Hx. unfold sup. destruct decide as [H|[]]; [|eauto].
  destruct completeness as [m [Hm Hl]]. now apply Hm.
Qed.

Lemma sup_le (E : R -> Prop) b : (exists x, E x) -> (forall x, E x -> x <= b) -> sup E <= b.
Proof.
  intros Hx B. unfold sup. destruct decide as [H|[]]; [|split; [exists b|]; assumption].
  destruct completeness as [m [Hm Hl]]. now apply Hl.
Qed.

Lemma ceil_spec x : IZR (ceil x) - 1 < x <= IZR (ceil x).
Proof. unfold ceil. rewrite minus_IZR. destruct (archimed (- x)). lra. Qed.

(** [ceil_log x alpha] is the least n with x alpha^n <= 1. *)
Lemma ceil_log_spec x alpha n :
  0 < x -> 0 < alpha < 1 -> ((ceil_log x alpha <= n)%nat <-> x * alpha ^ n <= 1).
Proof.
  intros Hx Ha. unfold ceil_log. rewrite ln_Rinv by lra.
  assert (L : ln alpha < 0) by (rewrite <- ln_1; apply ln_increasing; lra).
  assert (Hp : 0 < alpha ^ n) by (apply pow_lt; lra).
  set (q := ln x / - ln alpha). pose proof (ceil_spec q) as Hq.
  assert (E : ln (x * alpha ^ n) = (INR n - q) * ln alpha)
    by (rewrite ln_mult, ln_pow by lra; unfold q; field; lra).
  split; intros H.
  - assert (IZR (ceil q) <= INR n) by (rewrite INR_IZR_INZ; apply IZR_le; lia).
    apply Rnot_lt_le; intros G. apply ln_increasing in G; [rewrite ln_1 in G; nra | lra].
  - assert (G : q <= INR n).
    { apply Rnot_lt_le; intros G. apply (Rle_not_lt _ _ H), ln_lt_inv; [lra | nra |].
      rewrite ln_1; nra. }
    assert (ceil q - 1 < Z.of_nat n)%Z by (apply lt_IZR; rewrite minus_IZR, <- INR_IZR_INZ; lra).
    lia.
Qed.

(** * Limits *)

Lemma pow_le_1 x n : 0 <= x <= 1 -> 0 <= x ^ n <= 1.
Proof. intros H. induction n; simpl; nra. Qed.

Lemma pow_antitone x m n : 0 <= x <= 1 -> (m <= n)%nat -> x ^ n <= x ^ m.
Proof. intros H L. induction L; simpl; [lra|]. pose proof (pow_le_1 x m0 H). nra. Qed.

Lemma geometric_small c x e :
  0 <= x < 1 -> 0 < e -> exists N, forall n, (N <= n)%nat -> c * x ^ n < e.
Proof.
  intros Hx He. pose proof (Rabs_pos c). pose proof (Rle_abs c).
  destruct (pow_lt_1_zero x) with (y := e / (Rabs c + 1)) as [N HN].
  - rewrite Rabs_pos_eq; lra.
  - apply Rdiv_lt_0_compat; lra.
  - exists N; intros n Hn. specialize (HN n Hn). assert (0 <= x ^ n) by (apply pow_le; lra).
    rewrite Rabs_pos_eq in HN by lra. apply (Rmult_lt_compat_r (Rabs c + 1)) in HN; [|lra].
    replace (e / _ * _) with e in HN by (field; lra). nra.
Qed.

Lemma le_geometric a b c x : 0 <= x < 1 -> (forall n, a <= b + c * x ^ n) -> a <= b.
Proof.
  intros Hx H. apply Rnot_lt_le; intros G.
  destruct (geometric_small c x (a - b)) as [N HN]; [lra..|].
  specialize (HN N (le_n N)). specialize (H N). lra.
Qed.

Lemma eq_geometric a b c x : 0 <= x < 1 -> (forall n, Rabs (a - b) <= c * x ^ n) -> a = b.
Proof.
  intros Hx H. apply Rle_antisym; apply (le_geometric _ _ c x Hx); intros n;
    specialize (H n); apply abs_le in H; lra.
Qed.

Lemma limit_le u l b N : Un_cv u l -> (forall n, (N <= n)%nat -> u n <= b) -> l <= b.
Proof.
  intros U H. apply Rnot_lt_le; intros G. destruct (U (l - b)) as [K HK]; [lra|].
  specialize (HK (K + N)%nat ltac:(lia)). specialize (H (K + N)%nat ltac:(lia)).
  apply Rabs_def2 in HK. lra.
Qed.

Lemma limit_ge u l b N : Un_cv u l -> (forall n, (N <= n)%nat -> b <= u n) -> b <= l.
Proof.
  intros U H. apply Ropp_le_cancel, (limit_le _ _ _ N (CV_opp _ _ U)).
  intros n Hn. specialize (H n Hn). unfold opp_seq. lra.
Qed.

(** A sequence whose tails shrink geometrically has a limit, at the same rate. *)
Lemma geometric_limit (u : nat -> R) c x :
  0 <= x < 1 -> (forall n k, Rabs (u (n + k)%nat - u n) <= c * x ^ n) ->
  {l | Un_cv u l /\ forall n, Rabs (l - u n) <= c * x ^ n}.
Proof.
  intros Hx H.
  assert (G : forall n m, (n <= m)%nat -> - (c * x ^ n) <= u m - u n <= c * x ^ n).
  { intros n m L. replace m with (n + (m - n))%nat by lia. apply abs_le, H. }
  destruct (R_complete u) as [l U].
  - intros e He. destruct (geometric_small c x (e / 2)) as [N HN]; [lra..|].
    exists N; intros n m Hn Hm. specialize (HN N (le_n N)).
    pose proof (G N n Hn). pose proof (G N m Hm). apply Rabs_def1; lra.
  - exists l; split; [exact U|]. intros n. apply abs_le.
    assert (l <= u n + c * x ^ n) by (apply (limit_le u _ _ n U); intros m L; apply G in L; lra).
    assert (u n - c * x ^ n <= l) by (apply (limit_ge u _ _ n U); intros m L; apply G in L; lra).
    lra.
Qed.
