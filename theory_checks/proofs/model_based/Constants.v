(** The constants of Appendix A. *)
From PZRL Require Export ergodic.Definitions.

(** [C_erg] and [alpha] are C and alpha of Assumption 2.2. *)
Record constants := { L_r : R; L_p : R; C_erg : R; alpha : R; C_p : R; kappa' : R; d_S : nat; L_phi : R }.

Section Constants.
  Variable k : constants.
  Let m := INR (m_star (C_erg k) (alpha k)).

  (** As published, with C_p. *)
  Definition C_eta : R := 3 * (1 + (1 + L_phi k) * L_p k) + C_p k.

  (** The radius of a cell with N visits, where log_term is c_d log (T / delta). *)
  Definition eta (log_term diam : R) (N : nat) : R :=
    3 * Rpower (log_term / INR N) (/ INR (d_S k + 2)) + (3 * (1 + L_phi k) * L_p k + C_p k) * diam.
  Definition N_min (log_term diam : R) : R := log_term / diam ^ (d_S k + 2).

  Definition inverse_volume : R := (C_eta * sqrt (INR (d_S k)) * (m + 1) / (1 - alpha k)) ^ d_S k.
  Definition m_bar : nat := ceil_log (2 * C_erg k / kappa' k * inverse_volume) (alpha k).

  Definition C_V : R := Rmax
    (INR m_bar * (INR m_bar + 5) / 2 + 6 / kappa' k * inverse_volume + 2 * (m + 1) / (1 - alpha k))
    ((1 + L_r k * (1 - alpha k) / ((m + 1) * C_eta)) / ((1 - alpha k) * (1 - Rpower (alpha k) (/ m)))).
  Definition C_ub : R := C_eta * C_V / 2 + 2 * (1 + L_phi k) * L_r k.
  Definition c_diam : R := C_ub.

  (** What serves if the optimistic reward is not clipped. *)
  Definition C_V_unclipped : R := (2 + (1 + L_phi k) * L_r k) * C_V / 4.
  Definition C_ub_unclipped : R := C_eta * C_V_unclipped / 2 + 2 * (1 + L_phi k) * L_r k.
End Constants.
