(** Optimism, the floor on a radius, and Lemmas E.2 and E.3. *)
From PZRL Require Export model_free.ActiveSet model_free.Diameter.

Section Gaps.
  Context {Phi : policy_class} {L : R} (class : lipschitz Phi L).

  Lemma gap_at_most (phi : Phi) b : (forall psi : Phi, gain psi <= gain phi + b) -> gap phi <= b.
  Proof.
    intros E. enough (J_star Phi <= gain phi + b) by (unfold gap; lra).
    apply sup_le; [exists (gain phi), phi; auto | intros ? [psi ->]; auto].
  Qed.

  Lemma gap_range (phi : Phi) : 0 <= gap phi <= 1.
  Proof.
    pose proof (gain_range _ _ class) as range. split.
    - enough (gain phi <= J_star Phi) by (unfold gap; lra).
      apply sup_ge; [exists 1; intros ? [psi ->]; apply range | eauto].
    - apply gap_at_most. intros psi. generalize (range phi) (range psi). lra.
  Qed.

  Lemma gain_in_ball (phi psi : Phi) radius :
    0 <= L -> rho psi phi <= radius -> gain psi <= gain phi + L * radius.
  Proof. pose proof (close_gains _ _ class psi phi) as E%abs_le. nra. Qed.
End Gaps.

Theorem optimistic : optimism.
Proof.
  intros Phi k r t phi psi HL class close%abs_le inside.
  pose proof (gain_in_ball class _ _ _ HL inside). unfold Index, index, diam_f in *.
  destruct (plays _ t phi); cbn [at_most]; [auto | lra].
Qed.

Theorem index_bounded : index_bound.
Proof.
  intros Phi k r t phi some close%abs_le. unfold Index, index, diam_f in *.
  destruct (plays _ t phi); cbn [at_most]; [lia | lra].
Qed.

Theorem gap_near_the_optimum : lemma_E2.
Proof.
  intros Phi k r t phi optimal HL class none inside.
  pose proof (gain_in_ball class _ _ _ HL inside). unfold gap in *. lra.
Qed.

Lemma at_most_trans a b c : at_most a b -> at_most b c -> at_most a c.
Proof. destruct a, b, c; simpl; tauto || lra. Qed.

Section GoodRun.
  Context {Phi : policy_class} {k : inputs} {r : run Phi} (good : good_run k r).
  Let V := good_inputs _ _ good.
  Let class := good_class _ _ good.
  Notation N := (plays (played r)).
  Notation T := (horizon k).

  Lemma good_episodic : episodic (played r) T.
  Proof. destruct (good_algorithm _ _ good) as [? alg]. apply alg. Qed.

  Lemma c_z_ge_4 : 4 <= c_z k.
  Proof. pose proof (valid_L_J _ V). unfold c_z. lra. Qed.

  Lemma gap_when_chosen t : (t < T)%nat -> starts (played r) t -> (1 <= N t (played r t))%nat ->
    gap (played r t) <= (2 + L_gain k) * diam_f k r t (played r t).
  Proof.
    intros Ht new some. destruct (good_algorithm _ _ good) as [? alg].
    pose proof (fun phi => good_path _ _ good t phi Ht new) as close.
    apply gap_at_most. intros psi.
    destruct (covers_at_episode_starts _ _ _ _ _ _ _ _ alg t psi Ht new) as (phi & member & inside).
    apply (at_most_trans (Finite _) (Index k r t phi) (Finite _)).
    - destruct (N t phi) eqn:E; [unfold Index; rewrite E; exact I|].
      apply optimistic; auto; [apply V | apply close; lia].
    - eapply at_most_trans; [apply alg | apply index_bounded]; auto.
  Qed.

  (** Past its first play, a policy has at most doubled its plays since it was last chosen. *)
  Lemma since_chosen t phi : (t <= T)%nat -> (2 <= N t phi)%nat -> exists j,
    (2 ^ j < N t phi <= 2 * 2 ^ j)%nat /\ episodes (played r) t phi = S (S j) /\
    gap phi <= (2 + L_gain k) * diameter k (2 ^ j) (S j).
  Proof.
    intros Ht two. destruct (last_choice _ _ good_episodic t phi Ht)
      as [? | (u & Hu & new & <- & -> & facts)]; [lia|]. unfold episode_length in facts.
    destruct (plays_at_a_start _ _ good_episodic u (played r u)) as (j & EN & EK); auto; try lia.
    exists j. repeat split; try lia. rewrite <- EN, <- EK. apply gap_when_chosen; auto; lia.
  Qed.

  Lemma floor t phi : (t <= T)%nat -> gap phi / c_z k <= diam_f k r t phi.
  Proof.
    intros Ht. pose proof c_z_ge_4. apply div_le; [lra|]. unfold diam_f.
    destruct (le_lt_dec (N t phi) 1) as [few | many].
    - pose proof (diameter_above V (N t phi) (episodes (played r) t phi)) as E.
      rewrite Nat.max_l in E by auto. pose proof (gap_range class phi). simpl in E. nra.
    - destruct (since_chosen t phi Ht many) as (j & ? & -> & ?).
      pose proof (diameter_halves V (2 ^ j) (S j) (N t phi) ltac:(lia) ltac:(lia)).
      unfold c_z in *. nra.
  Qed.

  Lemma few_plays phi : INR (N T phi) * gap phi ^ 2 <= exp2 (c_k k).
  Proof.
    pose proof (gap_range class phi) as range.
    destruct (le_lt_dec (N T phi) 1) as [few%le_INR | many].
    - pose proof (exp2_c_k_large V). assert (0 <= gap phi ^ 2 <= 1) by nra. simpl INR in few. nra.
    - destruct (since_chosen T phi (le_n _) many) as (j & [less twice%le_INR] & _ & chosen).
      assert (N T phi <= T)%nat by apply count_bound.
      pose proof (plays_when_chosen V j _ ltac:(lia) range chosen).
      rewrite mult_INR in twice. change (INR 2) with 2 in twice. pose proof (pow2_ge_0 (gap phi)).
      nra.
  Qed.

  Lemma active_apart t gamma : (t <= T)%nat ->
    separated rho (gamma / c_z k) (fun phi => gamma <= gap phi) (before (active r) t).
  Proof.
    intros Ht. destruct (good_algorithm _ _ good) as [? alg].
    generalize (activated_outside alg t Ht). apply pairs_weaken.
    intros psi phi (u & Hu & outside) _ large. pose proof (floor u phi ltac:(lia)).
    pose proof c_z_ge_4. assert (0 < / c_z k) by (apply Rinv_0_lt_compat; lra). nra.
  Qed.
End GoodRun.

Theorem radius_has_a_floor : radius_floor.
Proof. exact @floor. Qed.

Theorem one_active : one_active_in_a_set.
Proof.
  intros Phi k r good t gamma phi psi Ht Hphi Hpsi Gphi Gpsi near.
  pose proof (metric_sym _ (class_metric _ _ (good_class _ _ good)) phi psi).
  destruct (ForallOrdPairs_In (active_apart good (S t) gamma Ht) _ _ Hphi Hpsi) as [? | [? | ?]];
    [auto | lra | lra].
Qed.

Theorem plays_bounded : plays_bound.
Proof. intros Phi k r good phi pos. apply le_div; [nra | apply few_plays, good]. Qed.
