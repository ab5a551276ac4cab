(** Theorem 4.1 supplies the Lipschitz gain, and Theorem 4.2 follows. *)
From PZRL Require Import ergodic.Lipschitz model_free.Regret model_free.Rate.
From PZRL Require Export model_free.Theorem42.

Lemma gain_is_average {X Policy C alpha} (P : problem X Policy C alpha) phi J :
  (forall s, has_gain (chain (mdp_of P) (act P phi)) (earned (mdp_of P) (act P phi)) s J) ->
  J = average_reward P phi.
Proof.
  intros G. destruct (some_state X) as [s].
  exact (UL_sequence _ _ _ (G s) (policy_gain (mixes P phi) s)).
Qed.

Theorem class_is_lipschitz : lipschitz_from_assumptions.
Proof.
  intros X Policy k P distance L (rho_A & L_r & L_p & metric & Lr & Lp & choice).
  assert (M : is_metric distance).
  { destruct choice as [[M _] | (nu & kappa & ? & _ & _ & ? & -> & _)]; auto.
    now apply weighted_distance_is_metric. }
  split; [exact M | |]; cbn [gain rho policy class_of].
  - intros phi. destruct (mixes P phi) as [? []].
    unfold average_reward.
    split; [apply law_ge | apply law_le]; auto; intros s; apply (reward_range _ _ (mdp_of P)).
  - intros phi psi. pose proof (metric_nonneg _ M phi psi).
    destruct choice as [(_ & sup & large) | (nu & kappa & law & pos & dom & int & -> & large)].
    + destruct (Lipschitz.gain_lipschitz _ _ _ _ _ _ _ _ _ _ _ _ metric Lr Lp (mixes P phi)
        (mixes P psi) _ (sup phi psi))
        as (? & ? & ->%gain_is_average & ->%gain_is_average & ?). nra.
    + destruct (gain_lipschitz_weighted _ _ _ _ _ _ _ _ _ _ _ _ metric Lr Lp (mixes P phi)
        (mixes P psi) nu kappa) as (? & ? & ->%gain_is_average & ->%gain_is_average & ?); auto.
      nra.
Qed.

Lemma regret_from_assumptions : regret_of_pzrl_mf.
Proof.
  intros X Policy k P distance a every_step d c_z1 c_z2 V class%class_is_lipschitz Z follows.
  destruct (zooming_constants Z) as (? & ? & ?).
  split; [eapply regret_bounded | apply bound_below_rate]; eauto.
Qed.

Lemma C_at_least_1 : two_states_force_C.
Proof.
  intros X P mu C alpha f s s' [K L _ _ close] Hf differ.
  pose proof (fun x => tv_bound _ mu f _ _ (point_law x) L Hf (close x O) (Rle_refl _)) as near.
  assert (span f <= C * span f) by (apply span_le; intros x y; generalize (near x) (near y); lra).
  pose proof (span_ge f s' s Hf). nra.
Qed.

Theorem regret_rate : theorem_4_2.
Proof. exact (conj regret_from_assumptions (conj C_at_least_1 paper_c_d_suffices)). Qed.

Theorem corrected_regret : corrected_algorithm.
Proof. exact (conj good_event_likely (conj regret_bounded regret_from_assumptions)). Qed.

Theorem finite_regret : regret_on_finite_mdps.
Proof.
  intros X Policy k P distance a b s_0 all bound.
  apply chance_is_probability; [apply next_state_law | intros n t w; apply all | apply bound].
Qed.
