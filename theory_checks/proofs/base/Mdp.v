(** MDPs, policies, and Assumption 2.1. *)
From PZRL Require Export base.Setting.

Record mdp (X : space) (A : Type) := {
  transition : X -> A -> functional X;
  reward : X -> A -> R;
  transition_law : forall s a, is_law (transition s a);
  reward_range : forall s a, 0 <= reward s a <= 1
}.
Arguments transition {X A}.
Arguments reward {X A}.

Section Policies.
  Context {X : space} {A : Type} (M : mdp X A).

  Definition chain (phi : X -> A) : X -> functional X := fun s => transition M s (phi s).
  Definition earned (phi : X -> A) : X -> R := fun s => reward M s (phi s).

  (** A measurable policy, under which the chain meets Assumption 2.2 with the law mu. *)
  Definition ergodic_policy (phi : X -> A) (mu : functional X) (C alpha : R) : Prop :=
    observable (earned phi) /\ ergodic (chain phi) mu C alpha.

  (** Assumption 2.1 at one state. It follows from the paper's, whose metric is sub-additive. *)
  Definition lipschitz_reward (rho_A : A -> A -> R) (L_r : R) : Prop :=
    0 <= L_r /\ forall s a b, Rabs (reward M s a - reward M s b) <= L_r * rho_A a b.

  Definition lipschitz_transition (rho_A : A -> A -> R) (L_p : R) : Prop :=
    0 <= L_p /\ forall s a b, tv (transition M s a) (transition M s b) <= L_p * rho_A a b.
End Policies.

(** Distinct points may be at distance 0. *)
Record is_metric {T : Type} (rho : T -> T -> R) : Prop := {
  metric_nonneg : forall x y, 0 <= rho x y;
  metric_self : forall x, rho x x = 0;
  metric_sym : forall x y, rho x y = rho y x;
  metric_triangle : forall x y z, rho x z <= rho x y + rho y z
}.
