(** The unit cube and its dyadic cells (Definitions A.1 and A.2).

    A point is a list of coordinates. A cell of level l is a list of indices below 2^l. *)
From PZRL Require Export model_based.Statements.

(** The diameter of a cell of level l, in the sup norm. *)
Definition side (l : nat) : R := (1/2) ^ l.

(** P^(l) in dimension d, with the last coordinate varying fastest. *)
Fixpoint grid (d l : nat) : list (list nat) :=
  match d with
  | O => nil :: nil
  | S rest => flat_map (fun i => map (cons i) (grid rest l)) (seq 0 (2 ^ l))
  end.

(** Cells are closed below and open above, but the last one holds 1. *)
Definition index_at (l : nat) (t : R) : nat :=
  Nat.min (Z.to_nat (Int_part (t * 2 ^ l))) (2 ^ l - 1).

Definition midpoint (l i : nat) : R := (INR i + 1/2) * side l.

Fixpoint sup_distance (x y : list R) : R :=
  match x, y with
  | a :: x', b :: y' => Rmax (Rabs (a - b)) (sup_distance x' y')
  | _, _ => 0
  end.

(** The states fill the cube of dimension d, and [volume] is the integral under Lebesgue measure. *)
Record cube (X : space) (d : nat) := {
  coordinates : X -> list R;
  state_at : list R -> X;
  volume : functional X;
  inside_cube : forall s, in_cube (coordinates s) /\ length (coordinates s) = d;
  fills_cube : forall x, in_cube x -> length x = d -> coordinates (state_at x) = x;
  volume_law : is_law volume;
  cell_observable : forall l z,
    observable (fun s => indicator (map (index_at l) (coordinates s) = z));
  full_volume : forall l z, In z (grid d l) ->
    volume (fun s => indicator (map (index_at l) (coordinates s) = z)) = side l ^ d }.
Arguments coordinates {X d}.
Arguments state_at {X d}.
Arguments volume {X d}.

Section Cube.
  Context {X : space} {d : nat} (Q : cube X d).

  Definition cell_at (l : nat) (s : X) : list nat := map (index_at l) (coordinates Q s).

  Definition same_cell (l : nat) (s s' : X) : Prop := cell_at l s = cell_at l s'.

  (** The representative point q(zeta). *)
  Definition representative (l : nat) (z : list nat) : X := state_at Q (map (midpoint l) z).

  (** rho_S. *)
  Definition state_distance (s s' : X) : R := sup_distance (coordinates Q s) (coordinates Q s').
End Cube.
