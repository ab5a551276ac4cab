(** Theorem 4.2 is about some agent: its hypotheses and an oracle are enough for one to exist. *)
From PZRL Require Export model_free.Theorem42.

Definition mf_agents_exist : Prop :=
  forall X Policy k (P : problem X Policy _ _) distance oracle every_step d c_z1 c_z2,
    valid k -> metric_of_theorem_4_1 P distance (L_gain k) ->
    zooming (class_of k P distance) (c_z k) d c_z1 c_z2 ->
    inhabited Policy -> is_oracle distance oracle ->
    exists a, follows_pzrl_mf k P distance a every_step.
