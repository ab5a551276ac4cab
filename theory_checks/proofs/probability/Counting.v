(** Indicators, and counts over the times 0, ..., n - 1. *)
From PZRL Require Export base.Numbers.

Definition indicator (P : Prop) : R := if decide P then 1 else 0.

Fixpoint count (n : nat) (P : nat -> Prop) : nat :=
  match n with O => O | S t => (count t P + if decide (P t) then 1 else 0)%nat end.
