(** What it means for a checker of traces to be sound. The checkers themselves need no reading. *)
From PZRL Require Export runs.Worlds model_free.Runs mb_regret.Hypotheses.

(** * PZRL-MF *)

Record mf_header := { f_T : N; f_C : Q; f_alpha : Q; f_c_d : Q; f_L_J : Q; f_delta : Q }.

Definition mf_inputs (h : mf_header) : inputs :=
  {| C_mix := Q2R (f_C h); alpha_mix := Q2R (f_alpha h); c_d := Q2R (f_c_d h);
     L_gain := Q2R (f_L_J h); horizon := N.to_nat (f_T h); delta := Q2R (f_delta h) |}.

(** The rewards are computed from the states. The agent never sees the gains J. *)
Definition mf_run {W} (tr : trace W) (J : numbered W -> R) :=
  Build_run (Build_policy_class (numbered W) world_metric J) (policy_at tr) (active_at tr)
    (fun t => Q2R (reward_under W (position (policy_at tr t)) (state_in tr t))).

(** [pzrl_mf] is what Theorem 4.2 asks of an agent on each trajectory. *)
Definition is_mf_run {W} (h : mf_header) (every_step : bool) (tr : trace W) : Prop :=
  forall J, pzrl_mf (mf_inputs h) (mf_run tr J) every_step.

Definition sound_for_mf (check : forall W, mf_header -> bool -> trace W -> verdict) : Prop :=
  forall W h every_step tr, check W h every_step tr = Accepted -> is_mf_run h every_step tr.

(** * The corrected PZRL-MB, on a mixture MDP in one dimension *)

Record mb_header := { b_T : N; b_c_d : Q; b_L_r : Q; b_L_p : Q; b_C_p : Q; b_L_J : Q; b_delta : Q }.

(** The agent is not told C, alpha, kappa' or the bound on L_phi. Its limits are exact here. *)
Definition header_inputs (h : mb_header) (C a kappa steepest : R) : mb_inputs :=
  {| common := {| C_mix := C; alpha_mix := a; c_d := Q2R (b_c_d h); L_gain := Q2R (b_L_J h);
                  horizon := N.to_nat (b_T h); delta := Q2R (b_delta h) |};
     assumed := {| L_r := Q2R (b_L_r h); L_p := Q2R (b_L_p h); C_p := Q2R (b_C_p h); d_S := 1;
                   C_erg := C; alpha := a; kappa' := kappa; L_phi := steepest |};
     tolerance := 0; clipped := false |}.

Definition has_valid_constants (h : mb_header) : Prop :=
  forall C a kappa steepest, 0 < kappa -> 0 <= steepest -> valid_mb (header_inputs h C a kappa steepest).

(** r(x, phi_i(x)), at every real x. *)
Definition mixture_pay (M : mixture) (i : N) (x : R) : R :=
  let along ends t := Q2R (fst ends) + t * (Q2R (snd ends) - Q2R (fst ends)) in
  let action := along (grid_policy M i) x in
  (1 - x) * along (reward_at_0 M) action + x * along (reward_at_1 M) action.

(** [corrected_run] is what the regret theorem asks of that agent on each trajectory. *)
Definition is_mb_run {M} (h : mb_header) (every_step : bool) (tr : trace (mixture_world M)) : Prop :=
  forall C a kappa steepest X (unit_interval : cube X 1),
    corrected_run (header_inputs h C a kappa steepest) unit_interval world_metric
      (fun phi => Q2R (grid_slope M (position phi)))
      (fun phi s => mixture_pay M (position phi) (hd 0 (coordinates unit_interval s)))
      every_step (fun t => state_at unit_interval [Q2R (state_in tr t)]) (policy_at tr) (active_at tr).

Definition sound_for_mb (check : forall M, mb_header -> bool -> trace (mixture_world M) -> verdict) :=
  forall M h every_step tr, check M h every_step tr = Accepted -> is_mb_run h every_step tr.
