(** Covers and packings (Definition C.1). *)
From PZRL Require Export base.Mdp.

Section Sizes.
  Context {T : Type} (rho : T -> T -> R).

  Definition diameter_at_most (eps : R) (U : T -> Prop) : Prop :=
    forall x y, U x -> U y -> rho x y <= eps.

  Definition is_cover (eps : R) (P : T -> Prop) (sets : list (T -> Prop)) : Prop :=
    Forall (diameter_at_most eps) sets /\ forall x, P x -> exists U, In U sets /\ U x.

  Definition is_packing (eps : R) (points : list T) : Prop :=
    ForallOrdPairs (fun x y => eps <= rho x y) points.

  (** The eps-covering number of the set P is at most b. *)
  Definition covering_at_most (eps : R) (P : T -> Prop) (b : R) : Prop :=
    exists sets, is_cover eps P sets /\ INR (length sets) <= b.

  (** The eps-packing number of the space is at most b. *)
  Definition packing_at_most (eps b : R) : Prop :=
    forall points, is_packing eps points -> INR (length points) <= b.
End Sizes.

Definition everything {T : Type} (_ : T) : Prop := True.

(** The 2 eps-packing number is at most the eps-covering number. *)
Definition packing_below_covering : Prop :=
  forall (T : Type) (rho : T -> T -> R) eps b, 0 < eps ->
    covering_at_most rho eps everything b -> packing_at_most rho (2 * eps) b.

(** The eps-covering number is at most the packing number at the scale [share * eps]. *)
Definition covering_below_packing (share : R) : Prop :=
  forall (T : Type) (rho : T -> T -> R) eps b, is_metric rho -> 0 < eps ->
    packing_at_most rho (share * eps) b -> covering_at_most rho eps everything b.

Definition covering_below_packing_fails : Prop := ~ covering_below_packing 1.
Definition covering_below_finer_packing : Prop := covering_below_packing (1 / 2).
