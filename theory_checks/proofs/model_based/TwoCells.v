(** Two states as the two halves of the unit interval: all the hypotheses of Appendix A hold. *)
From PZRL Require Export ergodic.TwoStates model_based.Spans.

Definition k_example : constants :=
  {| L_r := 2; L_p := 1/4; C := 2; alpha := 1/2; C_p := 3/2; kappa' := 1/2; d_S := 1; L_phi := 0 |}.

Lemma eta_example : eta k_example 1 (1/2) 125 = 69/40.
Proof.
  unfold eta. replace (1 / INR 125) with ((1/5) ^ 3) by (simpl; lra).
  change (d_S k_example + 2)%nat with 3%nat. rewrite (root_of_power (1/5) 3) by (lra || lia). simpl. lra.
Qed.

(** By the estimate, which is wrong, the chain never leaves its cell. *)
Definition halves : model two.
Proof.
  refine (Build_model two bool bool (true :: false :: nil) (fun s => s) (fun z => z) (fun z => z)
            (fun _ => 1%nat) (fun a z => 1 - differ a z) (fun _ => 69/40) _ _ _ _ _ _); try (intros; laws).
  - repeat constructor; simpl; intuition discriminate.
  - intros []; simpl; auto.
  - intros []; (split; [intros []|]); unfold differ; simpl; lra.
  - intros; lra.
Defined.

Ltac indicators := unfold indicator; repeat destruct decide; try congruence.

Theorem hypotheses_are_met :
  let phi := always true in let mu := coin (2 * chance true) in
  on_good_event example phi mu halves k_example /\
  on_the_cube example phi mu halves k_example (coin (1/2)) /\
  lipschitz_in_cells example phi halves k_example (fun s s' => differ s s' / 2) differ /\
  lipschitz_transition example differ (L_p k_example) /\ lipschitz_reward example differ (L_r k_example).
Proof.
  intros phi mu. split; [split|split; [split|split; [|split]]].
  - apply example_ergodic. simpl. lra.
  - intros []; unfold l1, chain; simpl; unfold differ; simpl; unfold sticky, coin; indicators; unfold Rabs; repeat destruct Rcase_abs; lra.
  - simpl. repeat split; lra || lia.
  - apply coin_law. lra.
  - intros []; unfold coin, diam; simpl; indicators; lra.
  - intros s. exists (fun x : two => 1 + (if x then 1 else -1) * (if s then 3/4 else -1/4)). split.
    + intros [] []; destruct s; simpl; lra.
    + intros f _. split; [laws|]. unfold chain; simpl; unfold sticky, coin. destruct s; lra.
  - intros f _ F. pose proof (F true). pose proof (F false). unfold mu, coin. simpl. lra.
  - exists 1. split; [lra|]. intros z _. exists 125%nat. replace (diam halves z) with (1/2) by (unfold diam; simpl; lra).
    rewrite eta_example. unfold N_min. simpl. lra.
  - unfold lipschitz_in_cells, diam. simpl. split; [lra|]. split; [lra|]. intros s s' <-.
    unfold differ. rewrite !Bool.eqb_reflx. split; [lra|]. split; [lra|].
    intros [] []; destruct s; apply abs_le; simpl; lra.
  - split; [simpl; lra|]. intros [] [] []; apply coin_tv; unfold differ; simpl; lra.
  - split; [simpl; lra|]. intros [] [] []; apply abs_le; unfold differ; simpl; lra.
Qed.
