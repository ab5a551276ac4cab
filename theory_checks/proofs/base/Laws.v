(** The working facts about laws, kernels, spans and total variation. *)
From Coq Require Export FunctionalExtensionality.
From PZRL Require Export base.Setting base.NumberFacts.

Create HintDb laws.
#[global] Hint Resolve observable_const observable_add observable_scale : laws.
#[global] Hint Resolve kernel_law kernel_observable : laws.

(** Proves that a function is observable, or that a functional is a law. *)
Ltac laws := solve [auto 7 with laws].

Section Laws.
  Context {X : space}.
  Implicit Types (f g : X -> R) (mu nu : functional X) (P : X -> functional X).

  Lemma observable_ext f g : observable f -> (forall s, f s = g s) -> observable g.
  Proof. intros H E. now rewrite <- (functional_extensionality _ _ E). Qed.

  Lemma law_ext mu f g : (forall s, f s = g s) -> mu f = mu g.
  Proof. intros E. now rewrite (functional_extensionality _ _ E). Qed.

  Lemma observable_sub f g : observable f -> observable g -> observable (fun s => f s - g s).
  Proof. intros. apply (observable_ext (fun s => f s + -1 * g s)); [laws | intros; lra]. Qed.

  Lemma observable_sum n (a : nat -> X -> R) :
    (forall i, observable (a i)) -> observable (fun s => sum n (fun i => a i s)).
  Proof. intros H. induction n; simpl; laws. Qed.
  Hint Resolve observable_sub observable_sum : laws.

  Lemma law_sub mu f g :
    is_law mu -> observable f -> observable g -> mu (fun s => f s - g s) = mu f - mu g.
  Proof.
    intros L Hf Hg. rewrite (law_ext mu _ (fun s => f s + -1 * g s)) by (intros; lra).
    rewrite (law_add mu L), (law_scale mu L) by laws. lra.
  Qed.

  Lemma law_sum mu n (a : nat -> X -> R) : is_law mu -> (forall i, observable (a i)) ->
    mu (fun s => sum n (fun i => a i s)) = sum n (fun i => mu (a i)).
  Proof.
    intros L H. induction n; simpl; [apply L|]. rewrite (law_add mu L), IHn by laws. reflexivity.
  Qed.

  Lemma law_mono mu f g :
    is_law mu -> observable f -> observable g -> (forall s, f s <= g s) -> mu f <= mu g.
  Proof.
    intros L Hf Hg H. enough (0 <= mu g - mu f) by lra. rewrite <- law_sub by laws.
    apply (law_positive mu L); [laws|]. intros s. specialize (H s). lra.
  Qed.

  Lemma law_le mu f c : is_law mu -> observable f -> (forall s, f s <= c) -> mu f <= c.
  Proof. intros L Hf H. rewrite <- (law_const mu L c). apply law_mono; laws. Qed.

  Lemma law_ge mu f c : is_law mu -> observable f -> (forall s, c <= f s) -> c <= mu f.
  Proof. intros L Hf H. rewrite <- (law_const mu L c). apply law_mono; laws. Qed.

  Lemma law_near mu f c e :
    is_law mu -> observable f -> (forall s, Rabs (f s - c) <= e) -> Rabs (mu f - c) <= e.
  Proof.
    intros L Hf H. apply abs_le. enough (c - e <= mu f <= c + e) by lra.
    split; [apply law_ge | apply law_le]; auto; intros s; specialize (H s); apply abs_le in H; lra.
  Qed.

  Lemma law_close mu f g e : is_law mu -> observable f -> observable g ->
    (forall s, Rabs (f s - g s) <= e) -> Rabs (mu f - mu g) <= e.
  Proof.
    intros L Hf Hg H. rewrite <- law_sub, <- (Rminus_0_r (mu _)) by laws.
    apply law_near; try laws. intros s. now rewrite Rminus_0_r.
  Qed.

  Lemma point_law (s : X) : is_law (fun f => f s).
  Proof. split; auto. Qed.

  Lemma mixture_law mu P : is_law mu -> is_kernel P -> is_law (fun f => mu (fun s => P s f)).
  Proof.
    intros L [K O]. split; intros.
    - rewrite (law_ext mu _ (fun _ => c)); [apply L | intros; apply K].
    - rewrite <- (law_add mu L) by auto. apply law_ext; intros; now apply K.
    - rewrite <- (law_scale mu L) by auto. apply law_ext; intros; now apply K.
    - apply (law_positive mu L); auto. intros; now apply K.
  Qed.

  Lemma steps_kernel P t : is_kernel P -> is_kernel (steps P t).
  Proof.
    intros K. induction t; split; simpl; intros; try laws.
    - apply point_law.
    - apply (mixture_law (P s) (steps P t)); laws.
  Qed.

  Lemma after_law P t mu : is_kernel P -> is_law mu -> is_law (after P t mu).
  Proof. intros. apply (mixture_law mu (steps P t)); auto using steps_kernel. Qed.

  Lemma steps_add P m n s f : steps P (m + n) s f = steps P m s (fun s' => steps P n s' f).
  Proof. revert s. induction m; simpl; intros s; [reflexivity|]. apply law_ext, IHm. Qed.

  Lemma steps_last P t s f : steps P (S t) s f = steps P t s (fun s' => P s' f).
  Proof. rewrite <- Nat.add_1_r. apply steps_add. Qed.

  (** * Spans *)

  Lemma span_ge f x y : observable f -> f x - f y <= span f.
  Proof.
    intros H. apply sup_ge; [|eauto]. destruct (observable_bounded _ f H) as [b B].
    exists (2 * b). intros d (u & v & ->). pose proof (B u) as U. pose proof (B v) as V.
    apply abs_le in U, V. lra.
  Qed.

  Lemma span_le f c : (forall x y, f x - f y <= c) -> span f <= c.
  Proof.
    intros H. destruct (some_state X) as [s]. apply sup_le; [exists (f s - f s); eauto|].
    intros d (x & y & ->). apply H.
  Qed.

  Lemma span_nonneg f : observable f -> 0 <= span f.
  Proof. intros H. destruct (some_state X) as [s]. pose proof (span_ge f s s H). lra. Qed.

  Lemma span_centre f : observable f -> exists c, forall s, Rabs (f s - c) <= span f / 2.
  Proof.
    intros H. set (E := fun v => exists s, v = f s). exists (sup E - span f / 2). intros s.
    assert (B : forall v, E v -> v <= f s + span f)
      by (intros v [x ->]; pose proof (span_ge f x s H); lra).
    assert (Es : E (f s)) by now exists s.
    pose proof (sup_ge E (f s) (ex_intro _ _ B) Es). pose proof (sup_le E _ (ex_intro _ _ Es) B).
    apply abs_le. lra.
  Qed.

  (** * Total variation *)

  Lemma tv_le mu nu c :
    (forall f, observable f -> (forall s, Rabs (f s) <= 1) -> mu f - nu f <= c) -> tv mu nu <= c.
  Proof.
    intros H. apply sup_le; [|intros d (f & Hf & B & ->); auto].
    eexists; exists (fun _ => 0). repeat split; [laws|]. intros; apply abs_le; lra.
  Qed.

  Lemma law_unit mu f : is_law mu -> observable f -> (forall s, Rabs (f s) <= 1) -> -1 <= mu f <= 1.
  Proof.
    intros L Hf B. split; [apply law_ge | apply law_le]; auto; intros s; specialize (B s);
      apply abs_le in B; lra.
  Qed.

  Lemma tv_ge mu nu f : is_law mu -> is_law nu -> observable f ->
    (forall s, Rabs (f s) <= 1) -> mu f - nu f <= tv mu nu.
  Proof.
    intros Lm Ln Hf B. apply sup_ge; [|eauto]. exists 2. intros d (g & Hg & G & ->).
    pose proof (law_unit mu g Lm Hg G). pose proof (law_unit nu g Ln Hg G). lra.
  Qed.

  Lemma tv_range mu nu : is_law mu -> is_law nu -> 0 <= tv mu nu <= 2.
  Proof.
    intros Lm Ln. split.
    - eapply Rle_trans; [|apply (tv_ge mu nu (fun _ => 0)); try laws; intros; apply abs_le; lra].
      rewrite (law_const mu Lm), (law_const nu Ln). lra.
    - apply tv_le; intros g Hg G.
      pose proof (law_unit mu g Lm Hg G). pose proof (law_unit nu g Ln Hg G). lra.
  Qed.

  (** Lemma I.6, for a function that lies within e of some constant. *)
  Lemma tv_near mu nu f c e : is_law mu -> is_law nu -> observable f ->
    (forall s, Rabs (f s - c) <= e) -> Rabs (mu f - nu f) <= tv mu nu * e.
  Proof.
    intros Lm Ln Hf H. destruct (some_state X) as [s0].
    assert (He : 0 <= e) by (pose proof (H s0); pose proof (Rabs_pos (f s0 - c)); lra).
    destruct He as [He | <-].
    - assert (G : forall k, Rabs k = / e -> k * (mu f - nu f) <= tv mu nu).
      { intros k Hk. eapply Rle_trans; [|apply (tv_ge mu nu (fun s => k * (f s - c))); try laws].
        - rewrite (law_scale mu Lm), (law_scale nu Ln), !law_sub by laws.
          rewrite (law_const mu Lm), (law_const nu Ln). lra.
        - intros s. rewrite Rabs_mult, Hk, Rmult_comm. apply div_le; [lra|]. specialize (H s). lra. }
      pose proof (Rinv_0_lt_compat e He). assert (I : e * / e = 1) by (field; lra).
      pose proof (G (/ e) ltac:(apply Rabs_pos_eq; lra)) as G1.
      pose proof (G (- / e) ltac:(rewrite Rabs_Ropp; apply Rabs_pos_eq; lra)) as G2.
      replace (mu f - nu f) with (/ e * (mu f - nu f) * e) by (field; lra). apply abs_le. nra.
    - pose proof (law_near mu f c 0 Lm Hf H) as A. pose proof (law_near nu f c 0 Ln Hf H) as B.
      apply abs_le in A, B. apply abs_le. lra.
  Qed.

  Lemma tv_span mu nu f : is_law mu -> is_law nu -> observable f ->
    Rabs (mu f - nu f) <= tv mu nu * span f / 2.
  Proof.
    intros Lm Ln Hf. destruct (span_centre f Hf) as [c H].
    pose proof (tv_near mu nu f c _ Lm Ln Hf H). lra.
  Qed.

  (** Lemma I.6, given bounds on the distance and on the span. *)
  Lemma tv_bound mu nu f d w : is_law mu -> is_law nu -> observable f ->
    tv mu nu <= d -> span f <= w -> - (d * w / 2) <= mu f - nu f <= d * w / 2.
  Proof.
    intros Lm Ln Hf D W. apply abs_le. pose proof (tv_span mu nu f Lm Ln Hf).
    pose proof (tv_range mu nu Lm Ln). pose proof (span_nonneg f Hf). nra.
  Qed.

  Lemma span_unit f : (forall s, Rabs (f s) <= 1) -> span f <= 2.
  Proof.
    intros B. apply span_le; intros x y. pose proof (B x) as U. pose proof (B y) as V.
    apply abs_le in U, V. lra.
  Qed.
End Laws.

#[global] Hint Resolve observable_sub observable_sum point_law steps_kernel after_law : laws.
