(** Lemma I.1, on any probability space. The sample space is X, and E is the expectation. *)
From PZRL Require Export base.Setting probability.Counting.

(** [known n] holds of the bounded variables that are measurable at time n. *)
Record filtration {X : space} (known : nat -> (X -> R) -> Prop) : Prop := {
  known_observable : forall n Y, known n Y -> observable Y;
  known_later : forall n Y, known n Y -> known (S n) Y;
  known_const : forall n c, known n (fun _ => c);
  known_add : forall n Y Z, known n Y -> known n Z -> known n (fun w => Y w + Z w);
  known_mult : forall n Y Z, known n Y -> known n Z -> known n (fun w => Y w * Z w);
  known_exp : forall n Y, known n Y -> known n (fun w => exp (Y w));
  known_level : forall n Y a, known n Y -> known n (fun w => indicator (a <= Y w)) }.

(** [D n] is the paper's X_(n+1). Its conditional mean at time n is 0. *)
Definition martingale_differences {X : space} (E : functional X) known (D : nat -> X -> R) : Prop :=
  forall n, known (S n) (D n) /\ forall Y, known n Y -> E (fun w => Y w * D n w) = 0.

Definition lemma_I1 : Prop :=
  forall (X : space) (E : functional X) known D c eps n,
    is_law E -> filtration known -> martingale_differences E known D ->
    (forall i w, Rabs (D i w) <= c) -> 0 < eps ->
    E (fun w => indicator (eps <= sum n (fun i => D i w))) <= exp (- eps ^ 2 / (2 * INR n * c ^ 2)).
