(** What PZRL-MB computes for one policy at one time (Section 3.2 and Appendix A). *)
From PZRL Require Export base.Discrete ergodic.Definitions probability.Counting.

Definition l1 {T} (l : list T) (u v : T -> R) : R := sum_over l (fun z => Rabs (u z - v z)).

(** The largest mean of V over the distributions within eta of p. *)
Definition inner_max {T} (l : list T) (p : T -> R) (eta : R) (V : T -> R) : R :=
  sup (fun v => exists theta, distribution l theta /\ l1 l theta p <= eta /\ v = weighted l theta V).

(** A partition into finitely many fine cells, each owned by an active cell, which has an estimate
    of its row and a radius. An infinite radius is any radius of 2 or more. *)
Record model (X : space) := {
  Fine : Type;
  Active : Type;
  cells : list Fine;
  fine_of : X -> Fine;
  centre : Fine -> X;
  owner : Fine -> Active;
  level : Active -> nat;
  estimate : Active -> Fine -> R;
  radius : Active -> R;
  cells_once : NoDup cells;
  cells_all : forall z, In z cells;
  cells_measurable : forall V : Fine -> R, observable (fun s => V (fine_of s));
  centre_inside : forall z, fine_of (centre z) = z;
  estimate_distribution : forall a, distribution cells (estimate a);
  radius_positive : forall a, 0 < radius a
}.
Arguments Fine {X}. Arguments Active {X}. Arguments cells {X}. Arguments fine_of {X}.
Arguments centre {X}. Arguments owner {X}. Arguments level {X}. Arguments estimate {X}.
Arguments radius {X}.

Section Iteration.
  Context {X : space} (m : model X).

  (** The diameter of the active cell that holds z. *)
  Definition cell_diam (z : Fine m) : R := (1/2) ^ level m (owner m z).

  (** The policy's diameter, if mu is its stationary law. *)
  Definition diam_b (mu : functional X) : R := mu (fun s => cell_diam (fine_of m s)).

  Definition optimistic_reward (r : X -> R) (L_phi L_r : R) (z : Fine m) : R :=
    r (centre m z) + (1 + L_phi) * L_r * cell_diam z.

  Definition best (V : Fine m -> R) (z : Fine m) : R :=
    inner_max (cells m) (estimate m (owner m z)) (radius m (owner m z)) V.

  (** With w the optimistic reward these are the index iterates; with [cell_diam], the diameter's. *)
  Fixpoint iterate (w : Fine m -> R) (i : nat) (z : Fine m) : R :=
    match i with O => 0 | S k => w z + best (iterate w k) z end.

  Definition has_limit (w : Fine m -> R) (g : R) : Prop :=
    forall z, Un_cv (fun i => iterate w (S i) z - iterate w i z) g.

  (** The event G^(Model): every true row, binned, is within the radius of its cell's estimate. *)
  Definition model_event (P : X -> functional X) : Prop := forall s,
    let a := owner m (fine_of m s) in
    l1 (cells m) (fun z => P s (fun s' => indicator (fine_of m s' = z))) (estimate m a) <= radius m a.
End Iteration.
