(** The hypotheses of Theorem 4.5. Assumption 2.2 is part of a [problem]. *)
From PZRL Require Export mb_regret.Agent.

(** The two records hold the same C and alpha. Lemma D.2 leaves c_d open; 1/2 is enough. *)
Record valid_mb (k : mb_inputs) : Prop := {
  same_mixing : C_erg k = C_mix k /\ alpha k = alpha_mix k;
  mb_signs : 0 <= L_r k /\ 0 <= L_p k /\ 0 <= C_p k /\ 0 <= L_phi k /\ 0 < kappa' k /\
             (1 <= d_S k)%nat;
  mb_L_J : 0 <= L_gain k;
  mb_horizon : (12 <= horizon k)%nat;
  mb_delta : 0 < delta k < 1;
  mb_c_d : 1/2 <= c_d k }.

(** No cell gets smaller than this in T steps. *)
Definition least_diam (k : mb_inputs) : R :=
  Rmin 1 (Rpower (confidence k / INR (horizon k)) (/ INR (d_S k + 2))).

Definition fine_tolerance (k : mb_inputs) : Prop := 0 <= tolerance k <= least_diam k / C_ub k.

Section Assumptions.
  Context {X : space} {Policy : Type} (k : mb_inputs) (Q : cube X (d_S k)).
  Variables (P : problem X Policy (C_mix k) (alpha_mix k)) (slope : Policy -> R).
  Let M := mdp_of P.

  (** Assumption 2.1, and that each policy is Lipschitz, with one bound for the class. *)
  Definition all_lipschitz : Prop := exists rho_A,
    (forall s s' a a', let apart := state_distance Q s s' + rho_A a a' in
      Rabs (reward M s a - reward M s' a') <= L_r k * apart /\
      tv (transition M s a) (transition M s' a') <= L_p k * apart) /\
    forall phi, 0 <= slope phi <= L_phi k /\
      forall s s', rho_A (act P phi s) (act P phi s') <= slope phi * state_distance Q s s'.

  (** Assumption 4.3, with the bound c. *)
  Definition smooth_densities (c : R) : Prop := forall phi s,
    exists density, derivatives_at_most (d_S k) c density /\
      forall f, observable f -> let weighed := fun x => density (coordinates Q x) * f x in
        observable weighed /\ chain M (act P phi) s f = volume Q weighed.

  (** Assumption 4.4. *)
  Definition visits_everywhere : Prop := forall phi f,
    observable f -> (forall s, 0 <= f s) -> kappa' k * volume Q f <= limit_law P phi f.

  (** In up to 12 dimensions the agent's C_p is that of Assumption 4.3. In more it is
      sqrt (d_S / 12) times as large, so that the radius covers the error of binning. *)
  Definition binning_is_covered : Prop :=
    smooth_densities (C_p k / Rmax 1 (sqrt (INR (d_S k) / 12))).

  Record mb_assumptions : Prop := {
    mb_valid : valid_mb k;
    mb_lipschitz : all_lipschitz;
    mb_smooth : binning_is_covered;
    mb_visits : visits_everywhere }.
End Assumptions.
