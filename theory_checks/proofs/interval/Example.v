(** An MDP whose states and actions fill [0, 1], with a continuum of policies.

    A real number outside [0, 1] stands for the nearer end. *)
From Coquelicot Require Import Hierarchy RInt.
From PZRL Require Export mb_regret.Partition.

Definition clamp (x : R) : R := Rmax 0 (Rmin x 1).

(** rho_S, rho_A and rho_Phi. *)
Definition length_between (x y : R) : R := Rabs (clamp x - clamp y).

(** The bounded functions that have a Riemann integral, and that integral. *)
Definition riemann (f : R -> R) : Prop := (exists b, forall x, Rabs (f x) <= b) /\ ex_RInt f 0 1.
Definition area (f : R -> R) : R := RInt f 0 1.

(** The law with the density 1 + theta (x - 1/2), for theta from -1 to 1. *)
Definition tilted (theta : R) (f : R -> R) : R :=
  area (fun x => (1 + theta * (clamp x - 1/2)) * f x).

(** From the state s under the action a, the next state has the law [tilted (tilt s a)],
    and the reward is [halfway s a]. *)
Definition tilt (s a : R) : R := clamp s + clamp a - 1.
Definition halfway (s a : R) : R := (clamp s + clamp a) / 2.

(** The policy w plays w s in the state s. Its stationary law is [tilted (resting_tilt w)]. *)
Definition proportional (w s : R) : R := clamp w * clamp s.
Definition resting_tilt (w : R) : R := 6 * (clamp w - 1) / (11 - clamp w).

(** What the agents are told: C = 2, alpha = 1/2, L_J = 3/2 and delta = 1/20. *)
Definition mf_told (c_d : R) (T : nat) : inputs :=
  {| C_mix := 2; alpha_mix := 1/2; c_d := c_d; L_gain := 3/2; horizon := T; delta := 1/20 |}.

Definition interval_constants : constants :=
  {| L_r := 1/2; L_p := 1/2; C_erg := 2; alpha := 1/2; C_p := 1; kappa' := 1/2; d_S := 1;
     L_phi := 1 |}.

Definition mb_told (clipped : bool) (T : nat) : mb_inputs :=
  {| common := mf_told 2 T; assumed := interval_constants; tolerance := / (2100 * INR T);
     clipped := clipped |}.
