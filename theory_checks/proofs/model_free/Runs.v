(** Policy classes, runs of PZRL-MF, and the good event. *)
From PZRL Require Export model_free.Formulas model_free.Covers.

(** Phi, with rho_Phi and J. *)
Record policy_class := { policy :> Type; rho : policy -> policy -> R; gain : policy -> R }.
Arguments rho {_}.
Arguments gain {_}.

(** J*, which no policy need attain, and Delta_Phi. *)
Definition J_star (Phi : policy_class) : R := sup (fun J => exists phi : Phi, J = gain phi).
Definition gap {Phi : policy_class} (phi : Phi) : R := J_star Phi - gain phi.

(** What Theorem 4.1 gives, for either of its metrics. *)
Record lipschitz (Phi : policy_class) (L : R) : Prop := {
  class_metric : is_metric (@rho Phi);
  gain_range : forall phi : Phi, 0 <= gain phi <= 1;
  close_gains : forall phi psi : Phi, Rabs (gain phi - gain psi) <= L * rho phi psi }.

(** The exponent d and the constants c_z1 and c_z2 bound the covers in the definition of the
    zooming dimension, at every scale up to 1. *)
Definition zooming (Phi : policy_class) (c_z d c_z1 c_z2 : R) : Prop :=
  0 <= d /\ forall gamma, 0 < gamma <= 1 ->
    covering_at_most rho (gamma / c_z) (fun phi : Phi => gamma < gap phi <= 2 * gamma)
      (c_z1 * Rpower gamma (- d)) /\
    covering_at_most rho (gamma / c_z) (fun phi : Phi => gap phi <= gamma)
      (c_z2 * Rpower gamma (- d)).

(** At each time: the policy played, the active set, and the reward received. *)
Record run (Phi : policy_class) := {
  played : nat -> Phi; active : nat -> list Phi; received : nat -> R }.
Arguments played {_}.
Arguments active {_}.
Arguments received {_}.

Section Runs.
  Context {Phi : policy_class} (k : inputs) (r : run Phi).

  Definition total_reward (t : nat) (phi : Phi) : R :=
    sum t (fun u => indicator (played r u = phi) * received r u).

  Definition diam_f (t : nat) (phi : Phi) : R :=
    diameter k (plays (played r) t phi) (episodes (played r) t phi).

  Definition Index (t : nat) (phi : Phi) : extended :=
    index k (total_reward t phi) (plays (played r) t phi) (episodes (played r) t phi).

  Definition pzrl_mf (every_step : bool) : Prop :=
    algorithm_1 rho every_step (horizon k) diam_f Index (played r) (active r).

  (** The mean reward of phi is within its diameter of its gain. *)
  Definition concentrated (t : nat) (phi : Phi) : Prop :=
    Rabs (total_reward t phi / INR (plays (played r) t phi) - gain phi) <= diam_f t phi.

  (** The paper's event leaves out the policies of small gap. This one does not. *)
  Definition good_event : Prop :=
    forall t phi, (t < horizon k)%nat -> starts (played r) t ->
      (1 <= plays (played r) t phi)%nat -> concentrated t phi.

  Record good_run : Prop := {
    good_inputs : valid k;
    good_class : lipschitz Phi (L_gain k);
    good_algorithm : exists every_step, pzrl_mf every_step;
    good_path : good_event }.
End Runs.
