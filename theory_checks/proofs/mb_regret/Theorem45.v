(** Theorem 4.5, with 2 d_S + d_z + 2 for d_eff, from the assumptions alone. *)
From PZRL Require Export mb_regret.Hypotheses model_free.Theorem42.

Section Bounds.
  Variable k : mb_inputs.
  Let T := INR (horizon k).
  Let L := ln (T / delta k).
  Let p := (2 * d_S k + 2)%nat.

  (** The paper's c_z. *)
  Definition c_z_b : R := 2 * (C_ub k + L_gain k).

  (** After n plays no cell is larger than 2 (c_plays log(T / delta) / n)^(1 / p). *)
  Definition c_plays : R := 32 * (mixing k / kappa' k) ^ 2 + 2 * c_d k / kappa' k.

  (** Once its cells are below [settled_diam], the exact agent behaves as the paper's proof needs.
      Until then its radius is at least [settling_radius]. Both are free of T and delta. *)
  Definition settled_diam : R :=
    Rmin (/ (1 + (1 + L_phi k) * L_r k)) (sqrt (kappa' k * c_d k) / mixing k).
  Definition settling_radius : R :=
    Rpower (c_d k / (2 * c_plays) * (settled_diam / 2) ^ p) (/ INR (d_S k + 2)).

  (** The zooming constants; and M_0 sets of diameter rho_0 cover the class. *)
  Variables d_z c_z1 c_z2 rho_0 M_0 : R.

  Definition d_eff_b : R := INR p + d_z.
  Let power := Rpower T (1 - 1 / d_eff_b).

  (** On term (a) of the regret, on the number of active policies, and on the whole regret. *)
  Definition mb_suboptimality_bound : R :=
    (exp2 d_eff_b * c_z_b ^ p * c_z1 * (2 * c_plays * L) + 1) * power
    + M_0 / rho_0 ^ p * (2 * c_plays * L).

  Definition mb_active_bound : R := M_0 + (exp2 d_eff_b * (c_z1 + c_z2) + 1) * power.

  Definition mb_regret_bound : R :=
    mb_suboptimality_bound
    + mixing k * (sqrt (T / 2 * ln (3 / delta k)) + (1 + 3 * L * mb_active_bound) / 2).

  (** For a fixed c_d this is free of T and delta. *)
  Definition mb_factor : R :=
    2 * c_plays * (exp2 d_eff_b * c_z_b ^ p * c_z1 + M_0 / rho_0 ^ p) + 1
    + mixing k * (3 + 2 * (M_0 + exp2 d_eff_b * (c_z1 + c_z2) + 1)).

  (** That factor, one logarithm, and a power of T. *)
  Definition mb_rate (d_eff : R) : R := mb_factor * L * Rpower T (1 - 1 / d_eff).
End Bounds.

(** The assumptions; either metric of Theorem 4.1; and an exponent that bounds the covers. *)
Definition setting_4_5 {X Policy} (k : mb_inputs) (Q : cube X (d_S k))
    (P : problem X Policy (C_mix k) (alpha_mix k)) distance slope d_z c_z1 c_z2 : Prop :=
  mb_assumptions k Q P slope /\ metric_of_theorem_4_1 P distance (L_gain k) /\
  zooming (class_of k P distance) (c_z_b k) d_z c_z1 c_z2.

(** The corrected agent needs no cover of the class: rho_0 = 1 and M_0 = 0. *)
Definition regret_of_corrected_mb : Prop :=
  forall X Policy (k : mb_inputs) Q (P : problem X Policy _ _) distance slope d_z c_z1 c_z2 a
         every_step,
    setting_4_5 k Q P distance slope d_z c_z1 c_z2 -> fine_tolerance k ->
    follows_corrected_mb k Q P distance slope a every_step ->
    let bound := mb_regret_bound k d_z c_z1 c_z2 1 0 in
    regret_at_most k P distance a bound /\ bound <= mb_rate k d_z c_z1 c_z2 1 0 (d_eff_b k d_z).

(** The paper's agent, with exact diameters, and with 2 d_S + d_z + 2 + [extra] for d_eff. *)
Definition regret_of_exact_mb (extra : R) : Prop :=
  forall X Policy (k : mb_inputs) Q (P : problem X Policy _ _) distance slope d_z c_z1 c_z2 M_0 a
         every_step,
    setting_4_5 k Q P distance slope d_z c_z1 c_z2 ->
    covering_at_most distance (settling_radius k) everything M_0 ->
    follows_exact_mb k Q P distance slope a every_step ->
    let bound := mb_regret_bound k d_z c_z1 c_z2 (settling_radius k) M_0 in
    regret_at_most k P distance a bound /\
    bound <= mb_rate k d_z c_z1 c_z2 (settling_radius k) M_0 (d_eff_b k d_z + extra).

Definition sharper_theorem_4_5 : Prop := regret_of_exact_mb 0.
Definition theorem_4_5 : Prop := regret_of_exact_mb 1.
