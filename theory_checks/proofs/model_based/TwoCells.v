(** Two states as the two halves of the unit interval: all the hypotheses of Appendix A hold. *)
From PZRL Require Export ergodic.TwoStates model_based.Spans.

Definition k_example : constants :=
  {| L_r := 2; L_p := 1/2; C_erg := 2; alpha := 1/2; C_p := 3/2; kappa' := 1/2; d_S := 1; L_phi := 0 |}.

Lemma eta_example : eta k_example 1 (1/2) 343 = 27/14.
Proof.
  unfold eta. replace (1 / INR 343) with ((1/7) ^ 3) by (rewrite INR_IZR_INZ; simpl; lra).
  change (d_S k_example + 2)%nat with 3%nat. rewrite (root_of_power (1/7) 3) by (lra || lia). simpl. lra.
Qed.

(** By the estimate, which is wrong, the chain never leaves its cell. *)
Definition halves : model two.
Proof.
  refine (Build_model two bool bool (true :: false :: nil) (fun s => s) (fun z => z) (fun z => z)
            (fun _ => 1%nat) (fun a z => 1 - differ a z) (fun _ => 27/14) _ _ _ _ _ _); try (intros; laws).
  - repeat constructor; simpl; intuition discriminate.
  - intros []; simpl; auto.
  - intros []; (split; [intros []|]); unfold differ; simpl; lra.
  - intros; lra.
Defined.

Ltac indicators := unfold indicator; repeat destruct decide; try congruence.

Definition half_apart (a b : bool) : R := differ a b / 2.

Theorem two_cells_qualify :
  let phi := always true in let mu := coin (2 * chance true) in
  on_model_event example phi mu halves k_example /\
  on_the_cube example phi mu halves k_example (coin (1/2)) /\
  lipschitz_in_cells example phi halves k_example half_apart half_apart /\
  lipschitz_transition example half_apart (L_p k_example) /\
  lipschitz_reward example half_apart (L_r k_example) /\ is_metric half_apart /\
  (** In either metric, the ball holds another policy. *)
  let mu' := coin (2 * chance false) in let rho := apart half_apart (always false) phi in
  ergodic_policy example (always false) mu' (C_erg k_example) (alpha k_example) /\
  (forall s, rho s <= diam_b halves mu) /\ dominated mu' (3/2) mu' /\ dominated mu (3/2) mu' /\
  integrable mu' rho /\ integral mu' rho <= diam_b halves mu.
Proof.
  intros phi mu. split; [split|split; [split|split; [|split; [|split; [|split]]]]].
  - apply example_ergodic. simpl. lra.
  - intros []; unfold l1, chain; simpl; unfold differ; simpl; unfold sticky, coin; indicators; unfold Rabs; repeat destruct Rcase_abs; lra.
  - simpl. repeat split; lra || lia.
  - apply coin_law. lra.
  - intros []; unfold coin, cell_diam; simpl; indicators; lra.
  - exists (fun x : two => (if x then 1 else 0) :: nil).
    split; [intros []; (split; [constructor; [lra | constructor] | reflexivity])|].
    intros s. exists (fun x => (if s then 1/4 else 5/4) + (if s then 3/2 else -1/2) * hd 0 x). split.
    + apply affine_derivatives. destruct s; simpl; lra.
    + intros f _. cbv zeta. split; [laws|]. unfold chain; simpl; unfold sticky, coin. destruct s; lra.
  - intros f _ F. pose proof (F true). pose proof (F false). unfold mu, coin. simpl. lra.
  - exists 1. split; [lra|]. intros z _. exists 343%nat. replace (cell_diam halves z) with (1/2) by (unfold cell_diam; simpl; lra).
    rewrite eta_example. unfold N_min. rewrite INR_IZR_INZ. simpl. lra.
  - unfold lipschitz_in_cells, cell_diam, half_apart. simpl. split; [lra|]. split; [lra|]. intros s s' <-.
    unfold differ. rewrite !Bool.eqb_reflx. split; [lra|]. split; [lra|].
    intros [] []; destruct s; apply abs_le; simpl; lra.
  - split; [simpl; lra|]. intros [] [] []; apply coin_tv; unfold half_apart, differ; simpl; lra.
  - split; [simpl; lra|]. intros [] [] []; apply abs_le; unfold half_apart, differ; simpl; lra.
  - split; repeat intros []; unfold half_apart, differ; simpl; lra.
  - intros mu' rho. destruct TwoStates.hypotheses_are_met as (_ & _ & _ & E & _ & D' & D & _).
    assert (B : forall s, rho s <= diam_b halves mu)
      by (intros s; unfold rho, apart, half_apart, differ, diam_b, cell_diam, mu, coin; simpl; lra).
    assert (I : integrable mu' rho) by (apply coin_integrable; simpl; lra).
    do 5 (split; [assumption|]). apply integral_le. intros b.
    apply capped_le; [apply E | apply I | exact B].
Qed.
