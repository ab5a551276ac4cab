(** A range for [inner_max], by duality. The best distribution moves the mass eta / 2 from the
    values below some threshold to the largest value. *)
From Coq Require Import Bool.
From PZRL Require Export runs.Ranges model_based.InnerMax.

Section Duality.
  Context {T : Type} (l : list T) (p V : T -> R) (y : T) (threshold : R).
  Hypotheses (Once : NoDup l) (Hp : distribution l p) (Hy : In y l).
  Hypotheses (Top : forall z, In z l -> V z <= V y) (Under : threshold <= V y).

  Definition dual (moved : R) : R :=
    sum_over l (fun z => p z * Rmax (V z) threshold) + moved * (V y - threshold).

  Lemma mean_le_dual eta theta :
    distribution l theta -> l1 l theta p <= eta -> weighted l theta V <= dual (eta / 2).
  Proof.
    intros [Pt Et] Near. destruct Hp as [Pp Ep]. unfold dual.
    enough (weighted l theta V + (V y + threshold) / 2 * sum_over l p
      <= sum_over l (fun z => p z * Rmax (V z) threshold) + (V y + threshold) / 2 * sum_over l theta
         + (V y - threshold) / 2 * l1 l theta p) by (rewrite Et, Ep in *; nra).
    unfold weighted, l1. termwise. intros z Hz%Top. specialize (Pt z). specialize (Pp z).
    unfold Rmax, Rabs. destruct Rle_dec, Rcase_abs; nra.
  Qed.

  Lemma dual_is_attained moved : 0 <= moved ->
    sum_over l (fun z => if Rle_dec threshold (V z) then 0 else p z) <= moved
      <= sum_over l (fun z => if Rle_dec (V z) threshold then p z else 0) ->
    exists theta, distribution l theta /\ l1 l theta p <= 2 * moved /\ weighted l theta V = dual moved.
  Proof.
    destruct Hp as [Pp Ep]. set (below := fun z => if Rle_dec threshold _ then _ else _).
    set (upto := fun z => if Rle_dec _ threshold then _ else _). intros M Between.
    assert (exists c, 0 <= c <= 1 /\ (1 - c) * sum_over l below + c * sum_over l upto = moved) as (c & C & Mix).
    { destruct (Req_dec (sum_over l below) (sum_over l upto)); [exists 0; lra|].
      exists ((moved - sum_over l below) / (sum_over l upto - sum_over l below)).
      split; [split; [apply le_div | apply div_le]; lra | field; lra]. }
    set (taken := fun z => (1 - c) * below z + c * upto z).
    assert (Sum : sum_over l taken = moved) by (unfold taken; now rewrite sum_over_add, !sum_over_scale).
    assert (Taken : forall z, 0 <= taken z <= p z /\
      (p z - taken z) * V z = p z * Rmax (V z) threshold - threshold * taken z).
    { intros z. specialize (Pp z). unfold taken, below, upto, Rmax.
      destruct (Rle_dec threshold (V z)), (Rle_dec (V z) threshold); try nra.
      replace (V z) with threshold; nra. }
    clearbody taken. pose proof (sum_at l y (fun _ => moved) Once Hy) as Given. cbv beta in Given.
    exists (fun z => p z + -1 * taken z + moved * indicator (z = y)). repeat split.
    - intros z. destruct (Taken z). unfold indicator. destruct decide; lra.
    - rewrite !sum_over_add, sum_over_scale, Given. change (fun z => p z) with p. lra.
    - apply Rle_trans with (sum_over l (fun z => taken z + moved * indicator (z = y))).
      + apply sum_over_le. intros z _. destruct (Taken z). apply abs_le. unfold indicator. destruct decide; lra.
      + rewrite sum_over_add, Given. lra.
    - unfold weighted, dual. rewrite (sum_over_ext l _
        (fun z => p z * Rmax (V z) threshold + - threshold * taken z + moved * V z * indicator (z = y))).
      + rewrite !sum_over_add, sum_over_scale, (sum_at l y (fun z => moved * V z)), Sum by auto. lra.
      + intros z _. destruct (Taken z). lra.
  Qed.
End Duality.

Lemma inner_max_of_0 {T} (l : list T) p eta : distribution l p -> 0 <= eta -> inner_max l p eta (fun _ => 0) = 0.
Proof.
  intros Hp Eta. assert (Zero : forall a, (forall z, a z = 0) -> sum_over l a = 0).
  { intros a A. rewrite (sum_over_ext l a (fun _ => 0)), sum_over_const by auto. lra. }
  unfold inner_max. set (E := fun v => _).
  assert (Only : forall v, E v -> v <= 0) by (intros v (u & _ & _ & ->); right; apply Zero; intros; lra).
  assert (E 0).
  { exists p. unfold l1, weighted. rewrite !Zero; auto; intros; [lra | now rewrite Rminus_diag_eq, Rabs_R0]. }
  apply Rle_antisym; [apply sup_le | apply sup_ge; [exists 0|]]; eauto.
Qed.

Definition qsum {T} (l : list T) (f : T -> Q) : Q := fold_right (fun z => qadd (f z)) 0%Q l.

(** [cells] holds the pairs (p z, V z). If the largest value fits as the threshold, the range is
    a single number. *)
Definition inner_range (cells : list (Q * Q)) (eta : range) : range :=
  match eta, find (fun y => forallb (fun z => Qle_bool (snd z) (snd y)) cells) cells with
  | Some (low, high), Some (_, top) =>
      let moved := if Qle_bool 2 low then 1 else low / 2 in
      let fits v :=
        Qle_bool 0 moved &&
        Qle_bool (qsum cells (fun z => if Qle_bool v (snd z) then 0 else fst z)) moved &&
        Qle_bool moved (qsum cells (fun z => if Qle_bool (snd z) v then fst z else 0)) in
      match find fits (top :: map snd cells) with
      | Some v => let kept := qsum cells (fun z => fst z * larger (snd z) v) in
                  let rise := Qred (top - v) in Some (kept + moved * rise, kept + high / 2 * rise)
      | None => None
      end
  | _, _ => None
  end%Q.

Lemma Q2R_qsum {T U} (l : list T) (g : T -> U) f (a : T -> R) :
  (forall z, In z l -> Q2R (f (g z)) = a z) -> Q2R (qsum (map g l) f) = sum_over l a.
Proof.
  induction l as [|x l IH]; intros H; cbn [map qsum fold_right sum_over]; [apply Q2R_integer|].
  rewrite Q2R_qadd, H, <- IH; cbn; auto with datatypes.
Qed.

Lemma inner_range_right {T} (l : list T) p V (f : T -> Q * Q) r eta :
  NoDup l -> distribution l p -> within r eta ->
  (forall z, In z l -> Q2R (fst (f z)) = p z /\ Q2R (snd (f z)) = V z) ->
  within (inner_range (map f l) r) (inner_max l p eta V).
Proof.
  intros Once Hp Eta F. unfold inner_range. destruct r as [[low high]|]; [|easy].
  destruct (find _ (map f l)) as [[mass top]|] eqn:Best; [|easy].
  apply find_some in Best as [(y & Y & Hy)%in_map_iff Best]. rewrite forallb_forall in Best.
  assert (Top : Q2R top = V y) by (rewrite <- (proj2 (F y Hy)); now rewrite Y).
  assert (Most : forall z, In z l -> V z <= V y).
  { intros z Hz. rewrite <- Top, <- (proj2 (F z Hz)). now apply Qle_Rle, Qle_bool_iff, Best, in_map. }
  set (moved := if Qle_bool 2 low then _ else _). cbv zeta. cbn [within] in Eta.
  assert (Moved : 2 * Q2R moved <= eta).
  { unfold moved. destruct (Qle_bool_spec 2 low); autorewrite with rational in *; lra. }
  clearbody moved. destruct find as [v|] eqn:Fits; [|easy].
  apply find_some in Fits as [Listed [[A B]%andb_prop C]%andb_prop].
  assert (Under : Q2R v <= V y).
  { rewrite map_map in Listed. destruct Listed as [<- | (z & <- & Hz)%in_map_iff]; [lra|].
    rewrite (proj2 (F z Hz)). auto. }
  apply Qle_bool_iff, Qle_Rle in A, B, C. rewrite Q2R_integer in A.
  destruct (dual_is_attained l p V y (Q2R v) Once Hp Hy (Q2R moved) A) as (theta & D & Near & Value).
  { split; [erewrite <- Q2R_qsum; [exact B|] | erewrite <- Q2R_qsum; [exact C|]];
      intros z [<- <-]%F; cbv beta; destruct Rle_dec;
      match goal with |- context [Qle_bool ?a ?b] => destruct (Qle_bool_spec a b) end;
      easy || apply Q2R_integer. }
  cbn [within]. autorewrite with rational. rewrite Top, (Q2R_qsum l f _ (fun z => p z * Rmax (V z) (Q2R v)))
    by (intros z [<- <-]%F; now autorewrite with rational).
  pose proof (mean_le_dual l p V y (Q2R v) Hp Most Under eta) as Upper. split.
  - apply sup_ge; [|exists theta; split; [auto | split; [lra | now rewrite Value]]].
    exists (dual l p V y (Q2R v) (eta / 2)). intros x (u & U & N & ->). auto.
  - apply sup_le; [exists (weighted l theta V), theta; split; [auto | split; [lra | auto]]|].
    intros x (u & U & N & ->). specialize (Upper u U N). unfold dual in Upper. nra.
Qed.
