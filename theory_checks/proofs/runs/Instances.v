(** The checkers on the samples. *)
From PZRL Require Import runs.Samples runs.Judge.

Theorem checkers_are_sound : traces_can_be_checked.
Proof.
  split.
  - exists (@check_mf). split; [exact mf_checker_sound | expect "two arms"].
  - exists (@check_mb). split; [exact mb_checker_sound | expect "corners"].
Qed.

(** At its last step the first sample plays a policy of the largest index. *)
Theorem samples_obey_the_algorithm :
  (forall J, let index := Index (mf_inputs arms_header) (mf_run arms_trace J) 2 in
     at_most (index policy_0) (index (policy_at arms_trace 2))) /\
  is_mb_run corners_header false (corners_trace [policy_0]).
Proof.
  destruct checkers_are_sound as [(mf & mf_sound & first) (mb & mb_sound & second)].
  split; [|now apply mb_sound]. intros J.
  apply (chooses _ _ _ _ _ _ _ (mf_sound _ _ _ _ first J) 2); [cbn; lia | | cbn; auto].
  unfold starts, clock, plays. cbn. rewrite decide_no by discriminate. apply le_n.
Qed.

(** Balls are closed. [pzrl verify] allows for rounding, and so accepts this activation. *)
Example edge_is_covered :
  let other := policy_no (mixture_world corners) 3 eq_refl in
  check_mb corners_header false (corners_trace [policy_0; other]) = Refused 0 ActivationRule.
Proof. cbv zeta. expect "an open ball". Qed.
