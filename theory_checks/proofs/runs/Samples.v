(** Two short traces, and the statement that sound checkers accept them. *)
From PZRL Require Export runs.Statements.
#[local] Open Scope Q_scope.

Definition brief_moment W added (phi : numbered W) next : moment W :=
  Build_moment W added (Some (Build_episode_line W phi 1 None None)) next [] [].

(** The trace that docs/traces.md shows. *)
Definition two_arms : world := finite_world [[0.25; 1]] [0; 1] [[0]; [1]]%nat [0]%nat.
Definition arms_header : mf_header := Build_mf_header 3 0.125 0.5 1 0 0.05.
Definition arms_trace : trace two_arms :=
  let other := policy_no two_arms 1 eq_refl in
  Build_trace two_arms O
    [brief_moment two_arms [policy_0; other] policy_0 O;
     brief_moment two_arms [] other O; brief_moment two_arms [] other O].

(** Four policies, each exactly on the edge of the first ball of any other. *)
Definition corners : mixture := Build_mixture (0, 0) (1, 0.5) 2 [0; 1].
Definition corners_header : mb_header := Build_mb_header 2 1 1 0.25 1 1 0.05.
Definition corners_trace added :=
  let W := mixture_world corners in
  Build_trace W 0 [brief_moment W added policy_0 0.75; brief_moment W [] policy_0 1].

Definition traces_can_be_checked : Prop :=
  (exists check, sound_for_mf check /\ check _ arms_header false arms_trace = Accepted) /\
  (exists check, sound_for_mb check /\ check _ corners_header false (corners_trace [policy_0]) = Accepted).
