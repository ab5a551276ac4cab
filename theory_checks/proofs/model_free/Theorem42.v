(** Theorem 4.2, from Assumptions 2.1 and 2.2 alone. *)
From PZRL Require Export ergodic.Definitions model_free.Agents.

(** Assumption 2.1 holds, [distance] is one of the two metrics of Theorem 4.1, and L is at least
    that theorem's constant. In place of the sup metric any larger one will do. *)
Definition metric_of_theorem_4_1 {X Policy C alpha} (P : problem X Policy C alpha)
    (distance : Policy -> Policy -> R) (L : R) : Prop :=
  exists rho_A L_r L_p,
    is_metric rho_A /\ lipschitz_reward (mdp_of P) rho_A L_r /\
    lipschitz_transition (mdp_of P) rho_A L_p /\
    let between phi psi := apart rho_A (act P phi) (act P psi) in
    ( is_metric distance /\ (forall phi psi s, between phi psi s <= distance phi psi) /\
      L_J L_r L_p C alpha <= L
    \/ exists nu kappa,
      is_law nu /\ 0 < kappa /\ (forall phi, dominated (limit_law P phi) kappa nu) /\
      (forall phi psi, integrable nu (between phi psi)) /\
      distance = (fun phi psi => integral nu (between phi psi)) /\
      L_J_weighted L_r L_p C alpha kappa <= L ).

(** So the hypothesis [lipschitz] of the lemmas follows from the paper's assumptions. *)
Definition lipschitz_from_assumptions : Prop :=
  forall X Policy k (P : problem X Policy _ _) distance L,
    metric_of_theorem_4_1 P distance L -> lipschitz (class_of k P distance) L.

(** [valid] asks for C >= 1. Assumption 2.2 gives that, if any two states can be told apart. *)
Definition two_states_force_C : Prop :=
  forall (X : space) P (mu : functional X) C alpha (f : X -> R) s s',
    ergodic P mu C alpha -> observable f -> f s < f s' -> 1 <= C.

(** The paper's c_d^(f) meets the condition in [valid], whatever the zooming dimension. *)
Definition paper_c_d_is_valid : Prop :=
  forall c_z d T delta, 4 <= c_z -> 0 <= d -> (1 <= T)%nat -> 0 < delta < 1 ->
    c_d_corrected T delta <= c_d_paper c_z d T delta.

Definition regret_of_pzrl_mf : Prop :=
  forall X Policy k (P : problem X Policy _ _) distance a every_step d c_z1 c_z2,
    valid k -> metric_of_theorem_4_1 P distance (L_gain k) ->
    zooming (class_of k P distance) (c_z k) d c_z1 c_z2 ->
    follows_pzrl_mf k P distance a every_step ->
    regret_at_most k P distance a (regret_bound k d c_z1 c_z2) /\
    regret_bound k d c_z1 c_z2 <= rate k d c_z1 c_z2.

Definition theorem_4_2 : Prop := regret_of_pzrl_mf /\ two_states_force_C /\ paper_c_d_is_valid.

Definition corrected_algorithm : Prop :=
  good_event_is_likely /\ explicit_regret /\ regret_of_pzrl_mf.

(** On a finite space every function is observable, and the chance is a sum over trajectories. *)
Definition regret_on_finite_mdps : Prop :=
  forall (X : space) Policy k (P : problem X Policy _ _) distance a b s_0,
    (forall f : X -> R, observable f) -> regret_at_most k P distance a b ->
    probability (next_state P (choice a)) (fun w => regret k P distance a w > b)
      (horizon k) 0 (fun _ => s_0) <= delta k.
