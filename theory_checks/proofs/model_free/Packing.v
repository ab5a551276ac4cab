(** The pigeonhole principle for covers, and covering numbers against packing numbers. *)
From Coq Require Import Classical_Prop.
From PZRL Require Export probability.CountingFacts model_free.Covers.

Lemma pairs_weaken {T} (P Q : T -> T -> Prop) l :
  (forall x y, P x y -> Q x y) -> ForallOrdPairs P l -> ForallOrdPairs Q l.
Proof. intros E. induction 1; constructor; auto. eapply Forall_impl; [apply E | auto]. Qed.

Lemma sum_over_none {T} (l : list T) (P : T -> Prop) :
  (forall x, In x l -> ~ P x) -> sum_over l (fun x => indicator (P x)) = 0.
Proof.
  intros E. rewrite (sum_over_ext _ _ (fun _ => 0)), sum_over_const; [lra|].
  intros. apply decide_no; auto.
Qed.

Section Pigeonhole.
  Context {T : Type} (rho : T -> T -> R) (eps : R).

  Definition separated (P : T -> Prop) := ForallOrdPairs (fun x y => P x -> P y -> eps < rho x y).

  Lemma one_in_a_set P U l : separated P l -> diameter_at_most rho eps U ->
    sum_over l (fun x => indicator (P x /\ U x)) <= 1.
  Proof.
    intros A small. induction A as [|x l far]; simpl; [lra|].
    unfold indicator at 1. destruct decide as [[Px Ux] | _]; [|lra].
    rewrite sum_over_none; [lra|]. intros y Hy [Py Uy]. rewrite Forall_forall in far.
    specialize (far y Hy Px Py). specialize (small x y Ux Uy). lra.
  Qed.

  Lemma pigeonhole P l b : separated P l -> covering_at_most rho eps P b ->
    sum_over l (fun x => indicator (P x)) <= b.
  Proof.
    intros A (sets & [small covers] & few). eapply Rle_trans; [clear few | exact few].
    revert P A covers. induction small as [|U sets small _ IH]; intros P A covers.
    - rewrite sum_over_none; [simpl; lra|]. intros x _ Px. destruct (covers x Px) as (? & [] & _).
    - rewrite (sum_over_ext _ _ (fun x => indicator (P x /\ ~ U x) + indicator (P x /\ U x)))
        by (intros; cases; tauto || lra).
      cbn [length]. rewrite sum_over_add, S_INR.
      apply Rplus_le_compat; [apply IH | apply one_in_a_set; auto].
      + revert A. apply pairs_weaken. tauto.
      + intros x [Px out]. destruct (covers x Px) as (V & [<- | ?] & ?); [tauto | eauto].
  Qed.

  Lemma few_apart l b : separated everything l -> covering_at_most rho eps everything b ->
    INR (length l) <= b.
  Proof.
    intros A cover. pose proof (pigeonhole _ _ _ A cover) as E. unfold everything, indicator in E.
    rewrite decide_yes, sum_over_const in E by auto. lra.
  Qed.
End Pigeonhole.

Theorem packing_le_covering : packing_below_covering.
Proof.
  intros T rho eps b pos cover l packed. apply (few_apart rho eps); auto.
  revert packed. apply pairs_weaken. intros; lra.
Qed.

Theorem covering_le_finer_packing : covering_below_finer_packing.
Proof.
  intros T rho eps b metric pos few. apply NNPP. intros no_cover.
  assert (grow : forall n, exists l, length l = n /\ is_packing rho (1 / 2 * eps) l).
  { induction n as [|n (l & <- & packed)]; [exists nil; repeat constructor|].
    apply NNPP. intros largest. apply no_cover.
    exists (map (fun c x => rho x c <= eps / 2) l). rewrite map_length. repeat split; auto.
    - apply Forall_map, Forall_forall. intros c _ x y Hx Hy.
      pose proof (metric_triangle _ metric x c y). rewrite (metric_sym _ metric y c) in Hy. lra.
    - intros x _. apply NNPP. intros outside. apply largest. exists (x :: l).
      repeat constructor; auto. apply Forall_forall. intros c Hc. apply Rnot_lt_le. intros near.
      apply outside. exists (fun x => rho x c <= eps / 2). split; [|lra].
      apply in_map_iff. eauto. }
  destruct (large_nat b) as [n big], (grow n) as (l & <- & packed).
  specialize (few l packed). lra.
Qed.

(** Five points evenly spaced on a circle of length 5. *)
Inductive corner := c0 | c1 | c2 | c3 | c4.

Definition place (x : corner) : Z :=
  match x with c0 => 0 | c1 => 1 | c2 => 2 | c3 => 3 | c4 => 4 end%Z.

Definition arc (x y : corner) : R :=
  IZR (let d := Z.abs (place x - place y) in Z.min d (5 - d)).

Lemma arc_metric : is_metric arc.
Proof.
  split; unfold arc; intros; rewrite <- ?plus_IZR; try apply IZR_le; try f_equal;
    repeat match goal with x : corner |- _ => destruct x end; easy.
Qed.

(** Three sets of diameter 3/2 cover the pentagon, and two do not; no packing has three points. *)
Theorem pentagon :
  is_metric arc /\ packing_at_most arc (3 / 2) 2 /\
  covering_at_most arc (3 / 2) everything 3 /\ ~ covering_at_most arc (3 / 2) everything 2.
Proof.
  assert (far : forall x y, 3 / 2 <= arc x y -> ((place x - place y) ^ 2 mod 5 = 4)%Z)
    by (intros [] []; cbv -[Rle Rdiv IZR]; auto; lra).
  split; [apply arc_metric | split; [|split]].
  - intros [|x [|y [|z l]]] packed; try (simpl; lra). exfalso.
    inversion_clear packed as [|? ? X rest]. inversion_clear rest as [|? ? Y _].
    pose proof (far _ _ (Forall_inv X)). pose proof (far _ _ (Forall_inv Y)).
    pose proof (far _ _ (Forall_inv (Forall_inv_tail X))). destruct x, y, z; discriminate.
  - pose (pair (a b x : corner) := x = a \/ x = b).
    exists (pair c0 c1 :: pair c2 c3 :: pair c4 c4 :: nil). repeat split; [| |simpl; lra].
    + repeat apply Forall_cons; auto; intros x y [-> | ->] [-> | ->]; cbv -[Rle Rdiv IZR]; lra.
    + intros x _. apply Exists_exists. rewrite !Exists_cons. unfold pair. destruct x; tauto.
  - intros (sets & [small covers] & few).
    assert (two : exists U V, diameter_at_most arc (3 / 2) U /\ diameter_at_most arc (3 / 2) V /\
      forall x, U x \/ V x).
    { rewrite Forall_forall in small. destruct sets as [|U [|V [|W rest]]].
      - destruct (covers c0 I) as (? & [] & _).
      - exists U, U. repeat split; auto with datatypes.
        intros x. destruct (covers x I) as (? & [<- | []] & ?); auto.
      - exists U, V. repeat split; auto with datatypes.
        intros x. destruct (covers x I) as (? & [<- | [<- | []]] & ?); auto.
      - cbn [length] in few. rewrite !S_INR in few. pose proof (pos_INR (length rest)). lra. }
    destruct two as (U & V & DU & DV & either).
    assert (split : forall x y, arc x y = 2 -> ~ (U x /\ U y) /\ ~ (V x /\ V y)).
    { intros x y E. split; intros [X Y]; [specialize (DU x y X Y) | specialize (DV x y X Y)]; lra. }
    generalize (split c0 c2 eq_refl) (split c2 c4 eq_refl) (split c4 c1 eq_refl)
      (split c1 c3 eq_refl) (split c3 c0 eq_refl)
      (either c0) (either c1) (either c2) (either c3) (either c4). clear. tauto.
Qed.

Theorem covering_exceeds_packing : covering_below_packing_fails.
Proof.
  destruct pentagon as (metric & packing & _ & no_cover). intros claim.
  apply no_cover, claim; auto; [lra | now rewrite Rmult_1_l].
Qed.
