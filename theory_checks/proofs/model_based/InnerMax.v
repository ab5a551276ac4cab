(** The best distribution in an L1 ball keeps part of the estimate, and moves the rest to a state
    of the largest value. *)
From PZRL Require Export base.Finite model_based.Definitions probability.CountingFacts.

Lemma indicator_true (P : Prop) : P -> indicator P = 1.
Proof. unfold indicator. now destruct decide. Qed.

Lemma indicator_false (P : Prop) : ~ P -> indicator P = 0.
Proof. unfold indicator. now destruct decide. Qed.

Lemma sum_at {T} (l : list T) y f :
  NoDup l -> In y l -> sum_over l (fun z => f z * indicator (z = y)) = f y.
Proof.
  induction 1 as [|x l Hx N IH]; [easy|]. intros [-> | H]; simpl.
  - rewrite indicator_true, (sum_over_ext l _ (fun _ => 0)), sum_over_const; auto; [lra|].
    intros z Hz. rewrite indicator_false; [lra | congruence].
  - rewrite IH, indicator_false; auto; [lra | congruence].
Qed.

Lemma argmax {T} (l : list T) (V : T -> R) :
  inhabited T -> (forall z, In z l) -> exists y, forall z, V z <= V y.
Proof.
  intros [y0] All. enough (exists y, forall z, In z l -> V z <= V y) as [y H] by eauto.
  clear All. induction l as [|x l [y H]]; [now exists y0|].
  destruct (Rle_dec (V x) (V y)); [exists y | exists x]; intros z [<- | I]; try apply H in I; lra.
Qed.

(** Proves a linear inequality between sums over one list from the same for their terms. *)
Ltac termwise := rewrite <- ?sum_over_scale, <- ?sum_over_add; apply sum_over_le.

Lemma weighted_shift {T} (l : list T) u U V c : (forall z, 0 <= u z) -> (forall z, U z <= V z + c) ->
  weighted l u U <= weighted l u V + c * sum_over l u.
Proof. intros P H. unfold weighted. termwise. intros z _. specialize (P z). specialize (H z). nra. Qed.

Section Ball.
  Context {T : Type} (l : list T) (Once : NoDup l) (All : forall z, In z l).
  Context (p : T -> R) (eta : R) (Hp : distribution l p) (He : 0 < eta).

  Lemma weighted_le theta V c : distribution l theta -> (forall z, V z <= c) -> weighted l theta V <= c.
  Proof.
    intros [P E] H. rewrite <- (Rmult_1_r c), <- E. unfold weighted. termwise.
    intros z _. specialize (P z). specialize (H z). nra.
  Qed.

  Lemma inner_max_ge theta V :
    distribution l theta -> l1 l theta p <= eta -> weighted l theta V <= inner_max l p eta V.
  Proof.
    intros D B. apply sup_ge; [|eauto]. destruct (finite_bounded l V All) as [b H]. exists b.
    intros v (u & U & _ & ->). apply weighted_le; auto. intros z. specialize (H z). apply abs_le in H. lra.
  Qed.

  Lemma inner_max_le V c :
    (forall theta, distribution l theta -> l1 l theta p <= eta -> weighted l theta V <= c) ->
    inner_max l p eta V <= c.
  Proof.
    intros H. apply sup_le; [|intros v (u & U & B & ->); auto]. eexists; exists p.
    split; [auto|]. split; [|reflexivity]. unfold l1.
    rewrite (sum_over_ext l _ (fun _ => 0)), sum_over_const; [lra|].
    intros. now rewrite Rminus_diag_eq, Rabs_R0.
  Qed.

  (** u is the part of the estimate that stays where it is. *)
  Definition kept (u : T -> R) : Prop := (forall z, 0 <= u z <= p z) /\ 1 - eta / 2 <= sum_over l u.

  Lemma kept_below u V y :
    kept u -> weighted l u V + (1 - sum_over l u) * V y <= inner_max l p eta V.
  Proof.
    intros [U B]. destruct Hp as [_ E]. set (rest := 1 - sum_over l u).
    assert (R0 : 0 <= rest) by (enough (sum_over l u <= sum_over l p) by (unfold rest; lra); apply sum_over_le; intros; apply U).
    pose proof (sum_at l y (fun _ => rest) Once (All y)) as S1. cbv beta in S1.
    eapply Rle_trans; [|apply (inner_max_ge (fun z => u z + rest * indicator (z = y)))].
    - rewrite <- (sum_at l y (fun z => rest * V z)) by auto. unfold weighted.
      rewrite <- sum_over_add. apply sum_over_le; intros; lra.
    - split; [intros z; pose proof (U z); pose proof (indicator_range (z = y)); nra|].
      rewrite sum_over_add, S1. unfold rest. lra.
    - apply Rle_trans with (sum_over l (fun z => p z + -1 * u z + rest * indicator (z = y))).
      + apply sum_over_le; intros z _. pose proof (U z). pose proof (indicator_range (z = y)).
        apply abs_le. nra.
      + rewrite !sum_over_add, S1, sum_over_scale. change (sum_over l (fun z => p z)) with (sum_over l p).
        unfold rest. lra.
  Qed.

  Lemma kept_above e theta V top : 0 <= e <= 1 -> e <= eta / 2 ->
    distribution l theta -> l1 l theta p <= eta -> (forall z, V z <= top) ->
    exists u, kept u /\ sum_over l u <= 1 - e /\
              weighted l theta V <= weighted l u V + (1 - sum_over l u) * top.
  Proof.
    intros E0 E1 [Pt Et] B Top. destruct Hp as [Pp Ep]. set (v := fun z => Rmin (theta z) (p z)).
    assert (Hv : forall z, 0 <= v z <= p z /\ v z <= theta z /\ theta z + p z <= 2 * v z + Rabs (theta z - p z)).
    { intros z. specialize (Pt z). specialize (Pp z). unfold v, Rmin, Rabs. destruct Rle_dec, Rcase_abs; lra. }
    assert (S : sum_over l theta + sum_over l p <= 2 * sum_over l v + l1 l theta p)
      by (unfold l1; termwise; intros; apply Hv).
    assert (exists c, 0 <= c <= 1 /\ 1 - eta / 2 <= c * sum_over l v <= 1 - e) as (c & Hc & Sc).
    { destruct (Rle_dec (sum_over l v) (1 - e)); [exists 1; lra|]. exists ((1 - e) / sum_over l v).
      split; [split; [apply le_div | apply div_le]; lra|]. replace (_ / _ * _) with (1 - e) by (field; lra). lra. }
    exists (fun z => c * v z). unfold kept. rewrite sum_over_scale.
    split; [split; [intros z; specialize (Hv z); nra | apply Sc]|]. split; [apply Sc|].
    enough (weighted l theta V + top * c * sum_over l v <= weighted l (fun z => c * v z) V + top * sum_over l theta)
      by (rewrite Et in *; lra).
    unfold weighted. termwise. intros z _. specialize (Hv z). specialize (Top z).
    assert (c * v z <= theta z) by nra. nra.
  Qed.

  Lemma inner_max_mono U V c :
    (forall z, U z <= V z + c) -> inner_max l p eta U <= inner_max l p eta V + c.
  Proof.
    intros H. apply inner_max_le; intros theta D B. pose proof (inner_max_ge theta V D B).
    destruct D as [P E]. pose proof (weighted_shift l theta U V c P H). rewrite E in *. lra.
  Qed.

  (** A share e of the result depends on the largest value alone. *)
  Lemma inner_max_share e U V c x y : 0 <= e <= 1 -> e <= eta / 2 ->
    (forall z, U z <= U x) -> (forall z, V z <= V y) -> (forall z, U z <= V z + c) ->
    inner_max l p eta U <= inner_max l p eta V + (1 - e) * c + e * (U x - V y).
  Proof.
    intros E0 E1 Ux Vy H. apply inner_max_le; intros theta D B.
    destruct (kept_above e theta U (U x) E0 E1 D B Ux) as (u & K & S & L).
    pose proof (kept_below u V y K). pose proof (weighted_shift l u U V c ltac:(apply K) H).
    specialize (H x). specialize (Vy x). nra.
  Qed.
End Ball.
