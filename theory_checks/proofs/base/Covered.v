From PZRL Require Export base.Statements base.Finite.

Theorem finite_mdps : finite_mdps_are_covered.
Proof.
  intros T A i l p r N All Hp Hr X. split; [|split; [|split; [|split]]].
  - exists (finite_mdp i l p r Hp Hr). do 2 (split; [reflexivity|]).
    intros phi. apply discrete_kernel. intros s. apply transition_law.
  - intros f. now apply (finite_bounded l).
  - apply (@weighted_law X).
  - intros mu. now apply finite_law.
  - apply weighted_tv.
Qed.
