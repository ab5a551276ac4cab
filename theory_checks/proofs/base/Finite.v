(** Finite MDPs, as an instance of the general setting. *)
From PZRL Require Export base.Laws base.Discrete.

Lemma weighted_law {X : space} (l : list X) w : distribution l w -> is_law (weighted l w).
Proof.
  intros [W E]. unfold weighted. split; intros.
  - rewrite (sum_over_ext l _ (fun s => c * w s)), sum_over_scale, E by (intros; lra). lra.
  - rewrite <- sum_over_add. apply sum_over_ext; intros; lra.
  - rewrite <- sum_over_scale. apply sum_over_ext; intros; lra.
  - apply sum_over_nonneg; intros. apply Rmult_le_pos; auto.
Qed.

Lemma finite_bounded {T : Type} (l : list T) f : (forall s, In s l) -> @is_bounded T f.
Proof.
  intros All. enough (exists b, forall s, In s l -> Rabs (f s) <= b) as [b B] by (exists b; auto).
  clear All. induction l as [|x l [b B]]; [exists 0; intros ? []|].
  exists (Rmax b (Rabs (f x))). intros s [<- | H]; [apply Rmax_r|].
  eapply Rle_trans; [apply B, H | apply Rmax_l].
Qed.

Section Discrete.
  Context {T : Type} (i : inhabited T) (l : list T).
  Let X := discrete T i.

  Lemma discrete_kernel (P : X -> functional X) : (forall s, is_law (P s)) -> is_kernel P.
  Proof.
    intros L. split; [exact L|]. intros f [b B]. exists b. intros s.
    rewrite <- (Rminus_0_r (P s f)). apply law_near; [apply L | now exists b |].
    intros x. now rewrite Rminus_0_r.
  Qed.

  Lemma weighted_tv u v : distribution l u -> distribution l v ->
    @tv X (weighted l u) (weighted l v) = sum_over l (fun s => Rabs (u s - v s)).
  Proof.
    intros U V.
    assert (E : forall f, weighted l u f - weighted l v f = sum_over l (fun s => (u s - v s) * f s))
      by (intros f; unfold weighted; clear; induction l; simpl; lra).
    apply Rle_antisym.
    - apply tv_le; intros f _ B. rewrite E. apply sum_over_le; intros s _.
      specialize (B s). apply abs_le in B. unfold Rabs; destruct Rcase_abs; nra.
    - set (sign := fun s => if Rcase_abs (u s - v s) then -1 else 1).
      assert (B : forall s, Rabs (sign s) <= 1)
        by (intros s; apply abs_le; unfold sign; destruct Rcase_abs; lra).
      eapply Rle_trans; [|apply (@tv_ge X _ _ sign); try apply (@weighted_law X); auto; now exists 1].
      rewrite E. apply sum_over_le; intros s _. unfold Rabs, sign; destruct Rcase_abs; lra.
  Qed.

  Definition finite_mdp {A : Type} (p : T -> A -> T -> R) (r : T -> A -> R)
      (Hp : forall s a, distribution l (p s a)) (Hr : forall s a, 0 <= r s a <= 1) : mdp X A :=
    Build_mdp X A (fun s a => weighted l (p s a)) r (fun s a => @weighted_law X l _ (Hp s a)) Hr.

  Lemma finite_law (mu : functional X) : NoDup l -> (forall s, In s l) -> is_law mu ->
    exists w, distribution l w /\ forall f, mu f = weighted l w f.
  Proof.
    intros N All L. set (at_ := fun x s : T => if decide (x = s) then 1 else 0).
    assert (O : forall f : X -> R, observable f) by (intros; now apply (finite_bounded l)).
    assert (E : forall f, mu f = weighted l (fun x => mu (at_ x)) f).
    { intros f. rewrite (law_ext mu f (fun s => sum_over l (fun x => f x * at_ x s))).
      - unfold weighted. clear N All. induction l as [|x k IH]; simpl; [apply L|].
        rewrite (law_add mu L), (law_scale mu L) by auto. simpl in *. rewrite IH. lra.
      - intros s. specialize (All s). clear O. induction N as [|x k Hx N IH]; [easy|]. simpl.
        unfold at_ at 1. destruct decide as [-> | D].
        + rewrite (sum_over_ext k _ (fun _ => 0)), sum_over_const; [lra|].
          intros y Hy. unfold at_. destruct decide; [congruence | lra].
        + rewrite <- IH; [lra | now destruct All]. }
    exists (fun x => mu (at_ x)). repeat split; auto.
    - intros x. apply (law_positive mu L); auto. intros s. unfold at_. destruct decide; lra.
    - rewrite <- (law_const mu L 1), E. apply sum_over_ext; intros; lra.
  Qed.
End Discrete.
