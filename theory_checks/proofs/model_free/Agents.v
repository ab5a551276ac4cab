(** PZRL-MF in an MDP, and its regret. *)
From PZRL Require Export model_free.Runs model_free.Learners.

(** For each trajectory and time: the policy played, and the active set. *)
Record agent (X : space) (Policy : Type) := {
  choice : trajectory X -> nat -> Policy;
  active_set : trajectory X -> nat -> list Policy }.
Arguments choice {X Policy}.
Arguments active_set {X Policy}.

Section Agent.
  Context {X : space} {Policy : Type} (k : inputs) (P : problem X Policy (C_mix k) (alpha_mix k)).
  Variable distance : Policy -> Policy -> R.

  Definition class_of : policy_class := Build_policy_class Policy distance (average_reward P).

  Variable a : agent X Policy.

  Definition run_of (w : trajectory X) : run class_of :=
    Build_run class_of (choice a w) (active_set a w) (reward_at P (choice a) w).

  (** The agent sees only the past, and follows Algorithm 1 on every trajectory. *)
  Definition follows_pzrl_mf (every_step : bool) : Prop :=
    adapted (choice a) /\ forall w, pzrl_mf k (run_of w) every_step.

  Definition regret (w : trajectory X) : R :=
    INR (horizon k) * J_star class_of - sum (horizon k) (reward_at P (choice a) w).

  (** From every first state, the regret is at most b with probability at least 1 - delta. *)
  Definition regret_at_most (b : R) : Prop :=
    forall s_0,
      chance_at_most (next_state P (choice a)) (horizon k) s_0 (fun w => regret w > b) (delta k).
End Agent.

(** With probability at least 1 - delta / 2, every played policy is concentrated at all times. *)
Definition good_event_is_likely : Prop :=
  forall X Policy k (P : problem X Policy _ _) distance a every_step s_0,
    valid k -> follows_pzrl_mf k P distance a every_step ->
    chance_at_most (next_state P (choice a)) (horizon k) s_0
      (fun w => exists t phi, (t <= horizon k)%nat /\ (1 <= plays (choice a w) t phi)%nat /\
                  ~ concentrated k (run_of k P distance a w) t phi)
      (delta k / 2).

(** The explicit bound, for any metric in which the gain is L_J-Lipschitz. *)
Definition explicit_regret : Prop :=
  forall X Policy k (P : problem X Policy _ _) distance a every_step d c_z1 c_z2,
    valid k -> lipschitz (class_of k P distance) (L_gain k) ->
    zooming (class_of k P distance) (c_z k) d c_z1 c_z2 ->
    follows_pzrl_mf k P distance a every_step ->
    regret_at_most k P distance a (regret_bound k d c_z1 c_z2).

(** A factor that is free of T and delta, times c_d log(T / delta), times T^(1 - 1 / (d + 2)). *)
Definition rate (k : inputs) (d c_z1 c_z2 : R) : R :=
  (exp2 (d + 2) * c_z1 * (c_z k * mixing k) ^ 2 + 1 + mixing k * (exp2 (d + 2) * (c_z1 + c_z2) + 3))
  * confidence k * Rpower (INR (horizon k)) (1 - 1 / (d + 2)).

(** The oracle of Remark 3.1 names an uncovered policy, or says that there is none. *)
Definition is_oracle {Policy} distance (oracle : (Policy -> R) -> list Policy -> option Policy) :=
  forall radius members,
    match oracle radius members with
    | Some psi => ~ covered distance radius members psi
    | None => forall psi, covered distance radius members psi
    end.
