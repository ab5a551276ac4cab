(** Appendices F and G as the proof of Theorem 4.5 has them: the exact agent, on both events. *)
From PZRL Require Export mb_regret.Lemmas mb_regret.Theorem45.

Section OnEvents.
  Context {X : space} {Policy : Type} (k : mb_inputs) (Q : cube X (d_S k)).
  Variables (P : problem X Policy (C_mix k) (alpha_mix k)) (distance : Policy -> Policy -> R).
  Variables (slope : Policy -> R) (w : trajectory X) (played : nat -> Policy).
  Variable active : nat -> list Policy.

  Record good_exact_run : Prop := {
    run_assumptions : mb_assumptions k Q P slope;
    run_metric : metric_of_theorem_4_1 P distance (L_gain k);
    run_algorithm : exists every_step, exact_run k Q distance slope
      (fun phi => earned (mdp_of P) (act P phi)) every_step w played active (limit_law P);
    run_model : kernels_held k Q P slope w played;
    run_visits : visits_even k Q P w played }.

  Definition gap_of (phi : Policy) : R := @gap (class_of k P distance) phi.

  (** A policy's radius never falls below this. *)
  Definition radius_floor_b (phi : Policy) : R := Rmin (gap_of phi / c_z_b k) (settling_radius k).
End OnEvents.

(** Lemma F.1 (1): a policy whose cells have settled is chosen only while its diameter is large. *)
Definition lemma_F1_choice : Prop :=
  forall X Policy (k : mb_inputs) Q (P : problem X Policy _ _) distance slope w played active t,
    good_exact_run k Q P distance slope w played active ->
    (t < horizon k)%nat -> starts played t ->
    let diam := leaf_diam k Q (history_of w played t (played t)) in
    (forall s, diam s <= settled_diam k) ->
    gap_of k P distance (played t) <= (C_ub k + L_gain k) * limit_law P (played t) diam.

(** Lemma F.1 (2): each policy is activated beyond the floor of every earlier one. *)
Definition lemma_F1_apart : Prop :=
  forall X Policy (k : mb_inputs) Q (P : problem X Policy _ _) distance slope w played active,
    good_exact_run k Q P distance slope w played active ->
    ForallOrdPairs (fun later phi => radius_floor_b k P distance phi < distance later phi)
      (before active (horizon k)).

(** What takes the place of Lemma F.4, with the power 2 d_S + 2. *)
Definition plays_bound_b : Prop :=
  forall X Policy (k : mb_inputs) Q (P : problem X Policy _ _) distance slope w played active phi,
    good_exact_run k Q P distance slope w played active ->
    INR (plays played (horizon k) phi) * radius_floor_b k P distance phi ^ (2 * d_S k + 2)
    <= 2 * c_plays k * ln (INR (horizon k) / delta k).

(** Term (a) of the regret, and Lemma G.3 as corrected. *)
Definition sums_bound_b : Prop :=
  forall X Policy (k : mb_inputs) Q (P : problem X Policy _ _) distance slope w played active
         d_z c_z1 c_z2 M_0,
    good_exact_run k Q P distance slope w played active ->
    zooming (class_of k P distance) (c_z_b k) d_z c_z1 c_z2 ->
    covering_at_most distance (settling_radius k) everything M_0 ->
    sum (horizon k) (fun t => gap_of k P distance (played t))
    <= mb_suboptimality_bound k d_z c_z1 (settling_radius k) M_0 /\
    INR (all_episodes played (horizon k))
    <= 3 * ln (INR (horizon k) / delta k) * mb_active_bound k d_z c_z1 c_z2 M_0.
