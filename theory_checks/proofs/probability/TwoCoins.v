(** The hypotheses can be met: two tosses of a fair coin. *)
From PZRL Require Import base.Finite probability.Filtrations probability.Martingales.

Definition tosses : space := discrete (bool * bool) (inhabits (true, true)).

Definition fair : functional tosses :=
  fun f => (f (true, true) + f (true, false) + f (false, true) + f (false, false)) / 4.

Definition seen (n : nat) (Y : tosses -> R) : Prop :=
  forall w v : tosses, ((1 <= n)%nat -> fst w = fst v) -> ((2 <= n)%nat -> snd w = snd v) ->
    Y w = Y v.

(** The second stake depends on the first toss. *)
Definition winnings (n : nat) (w : tosses) : R :=
  match n with
  | 0%nat => if fst w then 1 else -1
  | 1%nat => (if fst w then 1 else 1 / 2) * (if snd w then 1 else -1)
  | _ => 0
  end.

Theorem a_martingale :
  is_law fair /\ filtration seen /\ martingale_differences fair seen winnings /\
  (forall i w, Rabs (winnings i w) <= 1) /\
  fair (fun w => indicator (2 <= sum 2 (fun i => winnings i w))) = 1 / 4.
Proof.
  split; [|split; [|split; [|split]]].
  - unfold fair. split; try (intros; lra). intros f _ F.
    generalize (F (true, true)) (F (true, false)) (F (false, true)) (F (false, false)). lra.
  - unfold seen. split; auto.
    + intros n Y _.
      apply (finite_bounded (list_prod (true :: false :: nil) (true :: false :: nil))).
      intros [[] []]; simpl; auto.
    + intros n Y Z HY HZ w v A B. now rewrite (HY w v), (HZ w v).
    + intros n Y Z HY HZ w v A B. now rewrite (HY w v), (HZ w v).
    + intros n Y HY w v A B. now rewrite (HY w v).
    + intros n Y a HY w v A B. now rewrite (HY w v).
  - intros n. split.
    + intros w v A B. destruct n as [|[|n]]; simpl; now rewrite ?A, ?B by lia.
    + intros Y HY. unfold fair. destruct n as [|[|n]]; simpl; [| |lra].
      * rewrite (HY (false, true) (true, true)), (HY (false, false) (true, false)) by lia. lra.
      * rewrite (HY (true, false) (true, true)), (HY (false, false) (false, true)) by (auto; lia).
        lra.
  - intros [|[|n]] [[] []]; apply abs_le; simpl; lra.
  - unfold fair. simpl. cases; lra.
Qed.

(** Two heads in a row have the probability 1/4, and no smaller bound on their chance holds. *)
Theorem two_heads :
  let X := discrete bool (inhabits true) in
  let next (_ : trajectory X) (_ : nat) : functional X := fun f => (f true + f false) / 2 in
  let E (w : trajectory X) := w 1%nat = true /\ w 2%nat = true in
  (forall w t, is_law (next w t)) /\ measurable_event next E /\
  forall p, chance_at_most next 2 true E p <-> 1 / 4 <= p.
Proof.
  intros X next E.
  assert (all : forall f : X -> R, observable f)
    by (intros f; apply (finite_bounded (true :: false :: nil)); intros []; simpl; auto).
  assert (law : forall w t, is_law (next w t)).
  { unfold next. split; try (intros; lra). intros f _ F. generalize (F true) (F false). lra. }
  assert (M : measurable_event next E) by (intros n t w; apply all).
  assert (value : probability next E 2 0 (fun _ => true) = 1 / 4).
  { unfold next, E, extend. simpl. cases; intuition (discriminate || lra). }
  split; [auto | split; [auto | split]].
  - rewrite <- value. now apply chance_is_probability.
  - rewrite <- value. intros large. eexists. split; [apply all | split; [exact large|]].
    intros s. eexists. split; [apply all | split; [apply Rle_refl|]]. intros s'. apply Rle_refl.
Qed.
