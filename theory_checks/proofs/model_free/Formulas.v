(** The formulas of PZRL-MF (Section 3.1) and of its analysis (Appendices E and G). *)
From PZRL Require Export model_free.Algorithm.

(** What either agent is given: C and alpha of Assumption 2.2, c_d, L_J, T and delta. *)
Record inputs := { C_mix : R; alpha_mix : R; c_d : R; L_gain : R; horizon : nat; delta : R }.

Definition log2 (x : R) : R := ln x / ln 2.
Definition exp2 (x : R) : R := Rpower 2 x.

(** The least c_d^(f) that Appendix E allows, and the least that these proofs need. *)
Definition c_d_paper (c_z d : R) (T : nat) (delta : R) : R :=
  ln (c_z / delta * exp2 (d + 2) * Rpower (INR T) ((d + 3) / (d + 2))) / ln (INR T / delta).

Definition c_d_corrected (T : nat) (delta : R) : R := 1 + ln 8 / ln (INR T / delta).

(** i^(f), for the zooming dimension d. *)
Definition gap_levels (T : nat) (d : R) : nat := Z.to_nat (ceil (log2 (INR T) / (d + 2))).

(** The sum of 2^(i x) over i = 1, ..., I. *)
Definition over_levels (I : nat) (x : R) : R := sum I (fun i => exp2 (INR (S i) * x)).

Section Formulas.
  Variable k : inputs.
  Let T := INR (horizon k).

  Definition mixing : R := C_mix k / (1 - alpha_mix k).
  Definition confidence : R := c_d k * ln (T / delta k).

  (** diam^(f), after N plays in K episodes. *)
  Definition diameter (N K : nat) : R :=
    let n := INR (Nat.max 1 N) in mixing * (sqrt (confidence / n) + (1 + INR K) / n).

  (** Index^(f). We read that of an unplayed policy as infinite. *)
  Definition index (total_reward : R) (N K : nat) : extended :=
    match N with
    | O => Infinite
    | _ => Finite (total_reward / INR N + (1 + L_gain k) * diameter N K)
    end.

  (** The paper's c_z is at least this, and a cover at its finer scale is a cover at this one. *)
  Definition c_z : R := 2 * (2 + L_gain k).
  Definition c_k : R := 2 * log2 (2 * C_mix k * (2 + L_gain k) / (1 - alpha_mix k) * sqrt confidence).

  (** Assumption 2.2 forces C >= 1 once there are two states. *)
  Record valid : Prop := {
    valid_C : 1 <= C_mix k;
    valid_alpha : 0 < alpha_mix k < 1;
    valid_L_J : 0 <= L_gain k;
    valid_horizon : (1 <= horizon k)%nat;
    valid_delta : 0 < delta k < 1;
    valid_c_d : c_d_corrected (horizon k) (delta k) <= c_d k }.

  (** The bounds of Appendix G, for the zooming constants d, c_z1 and c_z2. *)
  Variables d c_z1 c_z2 : R.
  Let I := gap_levels (horizon k) d.

  Definition suboptimality_bound : R := c_z1 * exp2 c_k * over_levels I (d + 1) + T / 2 ^ I.

  Definition episode_bound : R :=
    INR (1 + Nat.log2_up (horizon k)) *
    (c_z1 * over_levels I d + c_z2 * exp2 (INR I * d) + Rpower T (d / (d + 2)) / exp2 c_k).

  Definition regret_bound : R :=
    suboptimality_bound + mixing * (sqrt (T / 2 * ln (2 / delta k)) + (1 + episode_bound) / 2).
End Formulas.
