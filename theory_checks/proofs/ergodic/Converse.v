(** Lemma B.1 (ii). The stationary law, which the paper takes as given, is constructed. *)
From PZRL Require Export ergodic.Contraction.

Lemma sup_single (E : R -> Prop) x : E x -> (forall y, E y -> y = x) -> sup E = x.
Proof.
  intros Hx U. assert (B : forall y, E y -> y <= x) by (intros y Hy; right; auto).
  apply Rle_antisym; [apply sup_le; eauto | apply sup_ge; [exists x|]; auto].
Qed.

Lemma sup_limit u l : Un_cv u l -> sup (Un_cv u) = l.
Proof. intros H. apply sup_single; auto. intros y Y. exact (UL_sequence _ _ _ Y H). Qed.

Lemma constant_limit c : Un_cv (fun _ => c) c.
Proof. intros e He. exists O. intros. apply Rabs_def1; lra. Qed.

Lemma root_rate a m : (1 <= m)%nat -> 0 < a < 1 ->
  0 < Rpower a (/ INR m) < 1 /\ forall t, a ^ (t / m) <= / a * Rpower a (/ INR m) ^ t.
Proof.
  intros Hm Ha. assert (0 < INR m) by (apply lt_0_INR; lia). set (x := Rpower a (/ INR m)).
  assert (P : 0 < x) by apply exp_pos.
  assert (E : x ^ m = a) by (rewrite <- Rpower_pow; unfold x; rewrite ?Rpower_mult, ?Rinv_l, ?Rpower_1; auto; lra).
  assert (x < 1) by (apply Rnot_le_lt; intros G; apply (pow_R1_Rle x m) in G; lra).
  split; [lra|]. intros t. rewrite Rmult_comm. apply le_div; [lra|].
  rewrite <- E, <- pow_mult, <- pow_add. apply pow_antitone; [lra|].
  pose proof (Nat.div_mod t m). pose proof (Nat.mod_upper_bound t m). lia.
Qed.

Lemma steps_countably_additive {X : space} (P : X -> functional X) t s :
  is_kernel P -> (forall s, countably_additive (P s)) -> countably_additive (steps P t s).
Proof.
  intros K H f O D Z. revert s. induction t; intros s; [apply Z|].
  apply (H s (fun n x => steps P t x (f n))); try laws.
  intros n x. split; [apply law_ge | apply law_mono]; try laws; apply D.
Qed.

Theorem contraction_gives_ergodicity : B_1_ii.
Proof.
  intros X P m a K Hm Ha H. destruct (root_rate a m Hm Ha) as [Hx Rate].
  set (x := Rpower a (/ INR m)) in *. destruct (some_state X) as [s0].
  assert (Near : forall f n k s s', observable f ->
            Rabs (steps P (n + k) s' f - steps P n s f) <= span f / a * x ^ n).
  { intros f n k s s' Hf. rewrite Nat.add_comm, steps_add. apply law_near; try laws. intros y.
    pose proof (span_decay P m a n f K Hm ltac:(lra) Hf H). pose proof (span_nonneg f Hf).
    pose proof (span_ge (fun s => steps P n s f) y s ltac:(laws)).
    pose proof (span_ge (fun s => steps P n s f) s y ltac:(laws)).
    specialize (Rate n). apply abs_le. unfold Rdiv. nra. }
  set (mu := fun f : X -> R => sup (Un_cv (fun t => steps P t s0 f))).
  assert (Cv : forall f, observable f -> Un_cv (fun t => steps P t s0 f) (mu f)).
  { intros f Hf. destruct (geometric_limit (fun t => steps P t s0 f) (span f / a) x) as (l & U & _);
      [lra | auto |]. unfold mu. now rewrite (sup_limit _ l). }
  assert (Close : forall f n s, observable f -> steps P n s f - span f / a * x ^ n <= mu f
                                                <= steps P n s f + span f / a * x ^ n).
  { intros f n s Hf. split; [apply (limit_ge _ _ _ n (Cv f Hf)) | apply (limit_le _ _ _ n (Cv f Hf))];
      intros t Ht; specialize (Near f n (t - n)%nat s s0 Hf);
      replace (n + (t - n))%nat with t in Near by lia; apply abs_le in Near; lra. }
  assert (Lt : forall t, is_law (steps P t s0)) by laws.
  assert (L : is_law mu).
  { split; intros.
    - apply sup_limit, (Un_cv_ext (fun _ => c)); [intros; symmetry; apply Lt | apply constant_limit].
    - apply sup_limit. eapply Un_cv_ext; [|apply CV_plus; apply Cv; auto]. intros; symmetry; now apply Lt.
    - apply sup_limit. eapply Un_cv_ext; [|apply CV_mult; [apply constant_limit | now apply Cv]].
      intros; symmetry; now apply Lt.
    - apply (limit_ge _ _ _ O (Cv f H0)). intros; now apply Lt. }
  assert (Ia : 0 < / a) by (apply Rinv_0_lt_compat; lra).
  assert (Px : forall n, 0 <= / a * x ^ n) by (intros n; pose proof (pow_le x n); nra).
  exists mu. split.
  - split; auto; [unfold Rdiv; lra|]. intros s t. apply tv_le; intros f Hf B.
    specialize (Close f t s Hf). pose proof (span_unit f B). specialize (Px t). unfold Rdiv in *. nra.
  - intros Add f O D Z e He. destruct (observable_bounded _ _ (O 0%nat)) as [b B].
    assert (F : forall n s, 0 <= f n s <= b).
    { intros n s. specialize (B s). apply abs_le in B. induction n; [pose proof (D 0%nat s) | pose proof (D n s)]; lra. }
    destruct (geometric_small (b / a) x (e / 2)) as [t T]; [lra..|]. specialize (T t (le_n t)).
    destruct (steps_countably_additive P t s0 K Add f O D Z (e / 2)) as [N HN]; [lra|].
    exists N. intros n Hn. specialize (HN n Hn). apply Rabs_def2 in HN.
    assert (0 <= mu (f n)) by (apply law_ge; auto; apply F).
    assert (span (f n) <= b) by (apply span_le; intros u v; pose proof (F n u); pose proof (F n v); lra).
    specialize (Close (f n) t s0 (O n)). specialize (Px t). unfold Rdiv in *. apply Rabs_def1; nra.
Qed.
