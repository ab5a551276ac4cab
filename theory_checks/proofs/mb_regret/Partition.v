(** What PZRL-MB makes of one policy's transitions: the partition of Definition A.3, the estimate
    of Appendix A.2, and the iteration of Section 3.2. *)
From PZRL Require Export mb_regret.Cells model_free.Formulas.

(** [L_phi] is here a bound over the whole class. [tolerance] is the error allowed in the limit of
    an iteration, and [clipped] says whether the optimistic reward is cut off at 1. *)
Record mb_inputs := { common :> inputs; assumed :> constants; tolerance : R; clipped : bool }.

(** The constants, with one policy's own Lipschitz constant for L_phi. *)
Definition with_slope (k : constants) (slope : R) : constants :=
  {| L_r := L_r k; L_p := L_p k; C_erg := C_erg k; alpha := alpha k; C_p := C_p k;
     kappa' := kappa' k; d_S := d_S k; L_phi := slope |}.

Definition N_max (k : mb_inputs) (l : nat) : R :=
  confidence k * 2 ^ (d_S k + 2) / side l ^ (d_S k + 2).

(** Pairs of a state and the next state, the latest first. *)
Definition history (X : space) : Type := list (X * X).

Section Partition.
  Context {X : space} (k : mb_inputs) (Q : cube X (d_S k)).

  (** The level of the active cell that holds s, and the visits to it or, earlier, to an ancestor.
      A cell whose count reaches N_max gives way to its children, which inherit its visits. *)
  Fixpoint leaf (h : history X) (s : X) : nat * history X :=
    match h with
    | nil => (O, nil)
    | visit :: older =>
      let (l, visits) := leaf older s in
      if decide (same_cell Q l (fst visit) s)
      then (if decide (N_max k l <= INR (S (length visits))) then S l else l, visit :: visits)
      else (l, visits)
    end.

  Variable h : history X.

  Definition depth (s : X) : nat := fst (leaf h s).
  Definition visits (s : X) : history X := snd (leaf h s).
  Definition leaf_diam (s : X) : R := side (depth s).

  (** The level of the smallest active cell, one of which holds a visited state; its cells. *)
  Definition finest : nat := list_max (map (fun visit => depth (fst visit)) h).
  Definition fine_cells : list (list nat) := grid (d_S k) finest.

  (** The estimated chance of moving from s to the fine cell z: next states are binned at the level
      of s's own cell, and spread evenly. Before any visit there is one cell. *)
  Definition estimated_row (s : X) (z : list nat) : R :=
    let hit visit := indicator (same_cell Q (depth s) (snd visit) (representative Q finest z)) in
    match visits s with
    | nil => 1
    | _ => sum_over (visits s) hit / INR (length (visits s)) * side (finest - depth s) ^ d_S k
    end.

  Variable slope : R.

  (** eta. Before any visit it is infinite, for which 2 serves. *)
  Definition row_radius (s : X) : R :=
    match visits s with
    | nil => 2
    | _ => eta (with_slope k slope) (confidence k) (leaf_diam s) (length (visits s))
    end.

  (** Every row of the kernel P, binned, lies in the confidence set. *)
  Definition holds_kernel (P : X -> functional X) : Prop := forall s,
    l1 fine_cells (fun z => P s (fun s' => indicator (cell_at Q finest s' = z))) (estimated_row s)
    <= row_radius s.

  (** The iterates, with the reward w at the representative points of the fine cells. *)
  Fixpoint iterates (w : X -> R) (i : nat) (z : list nat) : R :=
    match i with
    | O => 0
    | S j => let s := representative Q finest z in
             w s + inner_max fine_cells (estimated_row s) (row_radius s) (iterates w j)
    end.

  Definition tends_to (w : X -> R) (g : R) : Prop :=
    forall z, In z fine_cells -> Un_cv (fun i => iterates w (S i) z - iterates w i z) g.

  (** The reward of the index iteration, where r s is r(s, phi(s)). *)
  Definition index_reward (r : X -> R) (s : X) : R :=
    let optimistic := r s + (1 + slope) * L_r k * leaf_diam s in
    if clipped k then Rmin optimistic 1 else optimistic.
End Partition.
