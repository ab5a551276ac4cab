(** Sums, suprema and ceilings of real numbers. *)
From Coq Require Export Reals Lra Lia List.
From Coq Require Import Classical_Prop.
#[global] Open Scope R_scope.

(** a 0 + ... + a (n - 1). *)
Fixpoint sum (n : nat) (a : nat -> R) : R :=
  match n with O => 0 | S k => sum k a + a k end.

Fixpoint sum_over {T : Type} (l : list T) (a : T -> R) : R :=
  match l with nil => 0 | x :: rest => a x + sum_over rest a end.

(** The series a 0 + a 1 + ... converges to l. *)
Definition series (a : nat -> R) (l : R) : Prop := Un_cv (fun n => sum n a) l.

Definition decide (P : Prop) : {P} + {~ P} :=
  match ClassicalDedekindReals.sig_not_dec P with
  | left H => left (NNPP P H)
  | right H => right H
  end.

(** The least upper bound of a set; 0 if the set is empty or unbounded. *)
Definition sup (E : R -> Prop) : R :=
  match decide (bound E /\ exists x, E x) with
  | left H => proj1_sig (completeness E (proj1 H) (proj2 H))
  | right _ => 0
  end.

(** The least integer that is at least x. [up x] is the least that exceeds x. *)
Definition ceil (x : R) : Z := (1 - up (- x))%Z.

(** The ceiling of the logarithm of x to the base 1 / alpha, or 0 if that is negative. *)
Definition ceil_log (x alpha : R) : nat := Z.to_nat (ceil (ln x / ln (/ alpha))).
