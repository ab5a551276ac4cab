(** Theorem 4.5 is about some agent: its hypotheses and an oracle are enough for one to exist.
    No cover of the class is assumed. *)
From PZRL Require Export mb_regret.Theorem45.

Definition mb_agents_exist : Prop :=
  forall X Policy (k : mb_inputs) Q (P : problem X Policy _ _) distance slope d_z c_z1 c_z2 oracle
         every_step,
    setting_4_5 k Q P distance slope d_z c_z1 c_z2 ->
    inhabited Policy -> is_oracle distance oracle ->
    (exists a, follows_exact_mb k Q P distance slope a every_step) /\
    (fine_tolerance k -> exists a, follows_corrected_mb k Q P distance slope a every_step).
