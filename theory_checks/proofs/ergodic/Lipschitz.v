(** Lemma C.2, Proposition B.3 and Theorem 4.1.

    If h solves Poisson's equation for f under the second chain, then mu1 f - mu2 f is the mean
    under mu1 of (P1 - P2) h, which Lemma I.6 bounds state by state. *)
From PZRL Require Export ergodic.Bias.

Section Integrals.
  Context {X : space} (nu : functional X) (L : is_law nu).

  Lemma integral_ge f b : integrable nu f -> nu (capped f b) <= integral nu f.
  Proof. intros [_ [c H]]. apply sup_ge; [|eauto]. exists c. intros v [x ->]. apply H. Qed.

  Lemma integral_le f c : (forall b, nu (capped f b) <= c) -> integral nu f <= c.
  Proof. intros H. apply sup_le; [eexists; now exists 0|]. intros v [b ->]. apply H. Qed.

  Lemma capped_le f d b : measurable f -> (forall s, f s <= d) -> nu (capped f b) <= d.
  Proof. intros Mf H. apply law_le; auto. intros s. eapply Rle_trans; [apply Rmin_l | apply H]. Qed.

  (** A bounded function below k f is below k times f capped high enough. *)
  Lemma mean_below_capped g f k : observable g -> measurable f -> 0 <= k ->
    (forall s, Rabs (g s) <= k * f s) -> exists b, 0 <= b /\ Rabs (nu g) <= k * nu (capped f b).
  Proof.
    intros Og Mf Hk H.
    assert (exists b, 0 <= b /\ forall s, Rabs (g s) <= k * capped f b s) as (b & Hb & B).
    { destruct Hk as [Hk | <-]; [|exists 0; split; [lra|]; intros s; specialize (H s); lra].
      destruct (observable_bounded _ g Og) as [b B]. exists (Rabs b / k).
      split; [apply le_div; pose proof (Rabs_pos b); lra|]. intros s.
      unfold capped. apply Rmin_case; auto. specialize (B s). pose proof (Rle_abs b).
      replace (k * _) with (Rabs b) by (field; lra). lra. }
    exists b. split; auto. apply abs_le. rewrite Ropp_mult_distr_l, <- !(law_scale nu L) by auto.
    split; apply law_mono; try laws; intros s; specialize (B s); apply abs_le in B; lra.
  Qed.
End Integrals.

Theorem weighted_distance_is_metric : C_2.
Proof.
  intros X A rho nu Policy act [Pos Self Sym Tri] L I.
  assert (N : forall p q, 0 <= integral nu (apart rho (act p) (act q))).
  { intros p q. eapply Rle_trans; [|apply (integral_ge nu _ 0), I].
    apply law_ge; [auto | apply I |]. intros s. apply Rmin_glb; [apply Pos | lra]. }
  split; auto.
  - intros p. apply Rle_antisym; auto. apply integral_le; intros b.
    apply capped_le; [auto | apply I |]. intros s. right. apply Self.
  - intros p q. f_equal. extensionality s. apply Sym.
  - intros p q u. apply integral_le; intros b.
    eapply Rle_trans; [|apply Rplus_le_compat; apply (integral_ge nu _ (Rabs b)), I].
    rewrite <- (law_add nu L) by apply I. apply law_mono; [auto | apply I | apply observable_add; apply I |].
    intros s. unfold capped, apart. specialize (Tri (act p s) (act q s) (act u s)).
    pose proof (Pos (act p s) (act q s)). pose proof (Pos (act q s) (act u s)).
    pose proof (Rabs_pos b). pose proof (Rle_abs b). unfold Rmin. repeat destruct Rle_dec; lra.
Qed.

Lemma earned_span_le_1 {X A} (M : mdp X A) phi : span (earned M phi) <= 1.
Proof.
  apply span_le; intros x y. unfold earned.
  pose proof (reward_range _ _ M x (phi x)). pose proof (reward_range _ _ M y (phi y)). lra.
Qed.

Lemma mixing_time_nonneg C alpha : alpha < 1 -> 0 <= INR (m_star C alpha) / (1 - alpha).
Proof. intros. apply le_div; [lra|]. rewrite Rmult_0_l. apply pos_INR. Qed.

Lemma L_J_nonneg L_r L_p C alpha : 0 <= L_r -> 0 <= L_p -> alpha < 1 -> 0 <= L_J L_r L_p C alpha.
Proof.
  intros. apply Rplus_le_le_0_compat; auto. apply le_div; [lra|].
  pose proof (pos_INR (m_star C alpha)). nra.
Qed.

Section TwoPolicies.
  Context {X : space} {A : Type} {M : mdp X A} {rho : A -> A -> R} {L_p C alpha : R}.
  Context {phi1 phi2 : X -> A} {mu1 mu2 : functional X} (Lp : lipschitz_transition M rho L_p).
  Context (E1 : ergodic_policy M phi1 mu1 C alpha) (E2 : ergodic_policy M phi2 mu2 C alpha).

  Lemma mean_difference f w : observable f -> span f <= w ->
    exists g, observable g /\ mu1 f - mu2 f = mu1 g /\ forall s,
      Rabs (g s) <= INR (m_star C alpha) * L_p / (1 - alpha) * (w / 2) * apart rho phi1 phi2 s.
  Proof.
    intros Hf W. destruct E1 as [_ F1], E2 as [_ F2]. pose proof F1 as [K1 L1 _ Ha _].
    pose proof F2 as [K2 _ _ _ _]. destruct (bias_by_contraction F2 f Hf) as (h & Oh & Ph & Sh).
    exists (fun s => chain M phi1 s h - chain M phi2 s h). split; [laws|]. split.
    - rewrite law_sub, (ergodic_stationary _ F1) by laws.
      pose proof (law_ext mu1 _ _ Ph) as Q. rewrite !(law_add mu1 L1), (law_const mu1 L1) in Q by laws. lra.
    - intros s. apply abs_le. pose proof (mixing_time_nonneg C alpha ltac:(lra)).
      destruct (tv_bound (chain M phi1 s) (chain M phi2 s) h (L_p * apart rho phi1 phi2 s)
                  (INR (m_star C alpha) / (1 - alpha) * w)); try laws; [apply Lp | nra | unfold Rdiv in *; lra].
  Qed.

  Lemma gain_difference L_r : lipschitz_reward M rho L_r ->
    exists g, observable g /\ mu1 (earned M phi1) - mu2 (earned M phi2) = mu1 g /\
              forall s, Rabs (g s) <= L_J L_r L_p C alpha * apart rho phi1 phi2 s.
  Proof.
    intros [_ Lr]. pose proof E1 as [O1 [_ L1 _ Ha _]]. pose proof E2 as [O2 _].
    destruct (mean_difference _ 1 O2 (earned_span_le_1 M phi2)) as (g & Og & Eg & B).
    exists (fun s => earned M phi1 s - earned M phi2 s + g s). split; [laws|]. split.
    - rewrite (law_add mu1 L1), law_sub by laws. lra.
    - intros s. eapply Rle_trans; [apply Rabs_triang|].
      eapply Rle_trans; [apply Rplus_le_compat; [apply Lr | apply B]|].
      right. unfold L_J, apart. field. lra.
  Qed.

  Lemma gains_within L_r d : lipschitz_reward M rho L_r -> (forall s, apart rho phi1 phi2 s <= d) ->
    Rabs (mu1 (earned M phi1) - mu2 (earned M phi2)) <= L_J L_r L_p C alpha * d.
  Proof.
    intros Lr D. destruct (gain_difference L_r Lr) as (g & Og & -> & B). pose proof E1 as [_ [_ L1 _ Ha _]].
    pose proof (L_J_nonneg L_r L_p C alpha (proj1 Lr) (proj1 Lp) (proj2 Ha)).
    rewrite <- (Rminus_0_r (mu1 g)). apply law_near; auto. intros s. rewrite Rminus_0_r.
    specialize (B s). specialize (D s). nra.
  Qed.
End TwoPolicies.

Lemma policy_gain {X A} {M : mdp X A} {phi mu C alpha} : ergodic_policy M phi mu C alpha ->
  forall s, has_gain (chain M phi) (earned M phi) s (mu (earned M phi)).
Proof. intros [O E]. exact (gain_is_mean E _ O). Qed.

Theorem sensitivity : B_3.
Proof.
  intros X A M rho_A L_p C alpha phi1 phi2 mu1 mu2 _ Lp E1 E2 factor rho.
  pose proof E1 as [_ [_ L1 _ Ha _]].
  assert (F : 0 <= factor).
  { pose proof (mixing_time_nonneg C alpha (proj2 Ha)). destruct Lp. unfold factor, Rdiv in *. nra. }
  split.
  - intros I. apply tv_le; intros f Hf B.
    destruct (mean_difference Lp E1 E2 f 2 Hf (span_unit f B)) as (g & Og & -> & G).
    destruct (mean_below_capped mu1 L1 g rho factor Og (proj1 I) F) as (b & _ & H).
    + intros s. specialize (G s). fold factor rho in G. lra.
    + pose proof (integral_ge mu1 rho b I). pose proof (Rle_abs (mu1 g)). nra.
  - intros d Mr D. split; [split; [|exists d]; auto using capped_le|].
    apply Rmult_le_compat_l; auto using integral_le, capped_le.
Qed.

Theorem gain_lipschitz : Theorem_4_1_i.
Proof.
  intros X A M rho_A L_r L_p C alpha phi1 phi2 mu1 mu2 _ Lr Lp E1 E2 d D.
  eexists _, _. split; [exact (policy_gain E1)|]. split; [exact (policy_gain E2)|].
  now apply (gains_within Lp E1 E2).
Qed.

Theorem gain_lipschitz_weighted : Theorem_4_1_ii.
Proof.
  intros X A M rho_A L_r L_p C alpha phi1 phi2 mu1 mu2 Met Lr Lp E1 E2 nu kappa Ln Hk Dom _ I.
  eexists _, _. split; [exact (policy_gain E1)|]. split; [exact (policy_gain E2)|].
  destruct (gain_difference Lp E1 E2 L_r Lr) as (g & Og & -> & G). pose proof E1 as [_ [_ L1 _ Ha _]].
  pose proof (L_J_nonneg L_r L_p C alpha (proj1 Lr) (proj1 Lp) (proj2 Ha)) as F.
  destruct (mean_below_capped mu1 L1 g _ _ Og (proj1 I) F G) as (b & Hb & H).
  pose proof (integral_ge nu _ b I). set (f := capped _ b) in *.
  assert (mu1 f <= kappa * nu f) by (apply Dom; [apply I | intros s; apply Rmin_glb; [apply Met | auto]]).
  assert (mu1 f <= kappa * integral nu (apart rho_A phi1 phi2)) by nra. unfold L_J_weighted. nra.
Qed.
