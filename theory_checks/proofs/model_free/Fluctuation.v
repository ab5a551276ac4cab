(** The fluctuation is a martingale, up to half a span for each episode.

    The paper uses the relative value function. We use the expected surplus reward over what is
    left of the episode: it vanishes at the end, which saves the factor 2 that Lemma B.4 lacks. *)
From Coq Require Import Classical_Prop.
From PZRL Require Export model_free.Learners model_free.Episodes probability.Martingales.

Section Fluctuation.
  Context {X : space} {Policy : Type} {C alpha : R} (P : problem X Policy C alpha).
  Context (learner : trajectory X -> nat -> Policy) (T : nat) (sp : R).
  Hypothesis episodes_ok : plays_in_episodes learner T.
  Hypothesis reward_span : forall s a s' a', reward (mdp_of P) s a - reward (mdp_of P) s' a' <= sp.
  Notation width := (C * sp / (1 - alpha)).
  Notation kernel phi := (chain (mdp_of P) (act P phi)).
  Notation r phi := (earned (mdp_of P) (act P phi)).

  Lemma next_state_law w t : is_law (next_state P learner w t).
  Proof. apply transition_law. Qed.

  Definition surplus phi m s : R :=
    sum m (fun u => steps (kernel phi) u s (r phi) - average_reward P phi).

  Lemma surplus_observable phi m : observable (surplus phi m).
  Proof. destruct (mixes P phi) as [? []]. unfold surplus. laws. Qed.

  Lemma surplus_step phi m s :
    surplus phi (S m) s = r phi s - average_reward P phi + kernel phi s (surplus phi m).
  Proof.
    destruct (mixes P phi) as [? []]. unfold surplus.
    rewrite (sum_split 1), law_sum by laws. f_equal; [simpl; lra|].
    apply sum_ext. intros u _. rewrite law_sub, (law_const (kernel phi s)) by laws. reflexivity.
  Qed.

  Lemma surplus_small phi m s : - (width / 2) <= surplus phi m s <= width / 2.
  Proof.
    destruct (mixes P phi) as [Hr [K L HC Ha rate]].
    assert (narrow : span (r phi) <= sp) by (apply span_le; intros; apply reward_span).
    assert (0 <= width) by (apply le_div; pose proof (span_nonneg _ Hr); nra).
    enough (- (width / 2 * (1 - alpha ^ m)) <= surplus phi m s <= width / 2 * (1 - alpha ^ m))
      by (pose proof (pow_le_1 alpha m); nra).
    unfold surplus. induction m; cbn [sum pow]; [lra|].
    pose proof (tv_bound (steps (kernel phi) m s) _ _ _ _ ltac:(laws) L Hr (rate s m) narrow).
    replace (width / 2 * (1 - alpha * alpha ^ m))
      with (width / 2 * (1 - alpha ^ m) + C * alpha ^ m * sp / 2)
      by (field; lra).
    unfold average_reward in *. lra.
  Qed.

  Lemma width_nonneg (w : trajectory X) : 0 <= width.
  Proof. pose proof (surplus_small (learner w O) O (w O)). lra. Qed.

  (** The steps from time t on that belong to an episode begun before t. *)
  Definition ahead w t : nat :=
    Nat.min (snd (clock (learner w) t) - fst (clock (learner w) t)) (T - t).

  Definition to_come w t : X -> R := surplus (learner w t) (ahead w (S t)).

  Lemma learner_known t w v : agree t w v -> forall u, (u <= t)%nat -> learner w u = learner v u.
  Proof. intros A u Hu. apply episodes_ok. eapply agree_less; eauto. Qed.

  Lemma next_state_known : adapted (next_state P learner).
  Proof. intros t w v A. unfold next_state. now rewrite (learner_known t w v), (A t). Qed.

  Lemma to_come_known : adapted to_come.
  Proof.
    intros t w v A. unfold to_come, ahead.
    rewrite (learner_known t w v), (clock_ext (learner w) (learner v)); auto.
    intros. apply (learner_known t); auto. lia.
  Qed.

  Lemma to_come_span w t : span (to_come w t) <= width.
  Proof.
    apply span_le. intros x y. unfold to_come.
    generalize (surplus_small (learner w t) (ahead w (S t)) x)
      (surplus_small (learner w t) (ahead w (S t)) y). lra.
  Qed.

  Section Counted.
    Variable counted : trajectory X -> nat -> Prop.
    Definition noise := martingale (next_state P learner) counted to_come.

    Definition whole_episodes w : Prop :=
      forall t, (S t < T)%nat -> ~ starts (learner w) (S t) -> (counted w (S t) <-> counted w t).

    Let carry w t : R :=
      match t with O => 0 | S u => indicator (counted w u) * to_come w u (w t) end.

    Lemma no_carry w t : ahead w t = O -> carry w t = 0.
    Proof. destruct t; auto. unfold carry, to_come. intros ->. apply Rmult_0_r. Qed.

    Lemma decomposition w t : whole_episodes w -> (t <= T)%nat ->
      Rabs (fluctuation P learner w (counted w) t - noise w t - carry w t)
      <= width / 2 * INR (count t (fun u => starts (learner w) u /\ counted w u)).
    Proof.
      intros whole. rewrite abs_le.
      induction t; intros Ht; [unfold fluctuation, noise, martingale; simpl; lra|].
      specialize (IHt ltac:(lia)). unfold fluctuation, noise, martingale in *.
      cbn [sum count carry].
      rewrite plus_INR. pose proof (surplus_step (learner w t) (ahead w (S t)) (w t)) as step.
      fold (to_come w t) (reward_at P learner w t) (next_state P learner w t) in step.
      destruct (classic (starts (learner w) t)) as [new | old].
      - rewrite no_carry in IHt by (unfold ahead, starts in *; lia).
        pose proof (surplus_small (learner w t) (S (ahead w (S t))) (w t)).
        destruct (classic (counted w t)).
        + replace (indicator (counted w t)) with 1 by (symmetry; now apply decide_yes).
          rewrite decide_yes by auto. simpl (INR 1). lra.
        + replace (indicator (counted w t)) with 0 by (symmetry; now apply decide_no).
          rewrite decide_no by tauto. simpl (INR 0). lra.
      - rewrite decide_no by tauto. simpl (INR 0).
        assert (one_less : S (ahead w (S t)) = ahead w t).
        { unfold ahead, starts in *. cbn [clock]. destruct (clock (learner w) t).
          cbn [fst snd] in *.
          rewrite Compare_dec.leb_correct_conv by lia. cbn [fst snd]. lia. }
        assert (E : carry w t = indicator (counted w t) * surplus (learner w t) (ahead w t) (w t)).
        { destruct t; [destruct (old (starts_at_0 _))|].
          now rewrite (proj2 episodes_ok w t), (indicator_iff _ _ (whole t Ht old)). }
        rewrite E, <- one_less, step in IHt. lra.
    Qed.

    Lemma near_noise w t : whole_episodes w -> (t <= T)%nat ->
      Rabs (fluctuation P learner w (counted w) t)
      <= Rabs (noise w t)
        + width / 2 * (1 + INR (count t (fun u => starts (learner w) u /\ counted w u))).
    Proof.
      intros whole Ht. pose proof (decomposition w t whole Ht) as E%abs_le.
      pose proof (width_nonneg w).
      assert (- (width / 2) <= carry w t <= width / 2).
      { destruct t; simpl; [lra|].
        pose proof (surplus_small (learner w t) (ahead w (S t)) (w (S t))).
        unfold to_come. cases; lra. }
      pose proof (Rle_refl (Rabs (noise w t))) as N%abs_le. apply abs_le. lra.
    Qed.

    Hypothesis counted_known : adapted counted.

    Lemma noise_tails s_0 N y : (1 <= N)%nat -> 0 <= y ->
      chance_at_most (next_state P learner) T s_0
        (fun w => exists t, (t <= T)%nat /\ (count t (counted w) <= N)%nat /\
          width * y < Rabs (noise w t))
        (2 * exp (- (2 * y * y / INR N))).
    Proof.
      apply hoeffding_tails;
        auto using next_state_law, next_state_known, to_come_known, to_come_span.
      intros. apply surplus_observable.
    Qed.

    Lemma fluctuation_tail s_0 delta :
      (forall w, whole_episodes w) -> (1 <= T)%nat -> 0 < delta < 1 ->
      chance_at_most (next_state P learner) T s_0
        (fun w => fluctuation P learner w (counted w) T
          > width * (sqrt (INR T / 2 * ln (1 / delta))
                     + (1 + INR (all_episodes (learner w) T)) / 2)) delta.
    Proof.
      intros whole HT Hd. pose proof (INR_ge_1 _ HT).
      assert (L : ln (1 / delta) = - ln delta) by (rewrite ln_quotient, ln_1; lra).
      assert (ln delta <= 0) by (rewrite <- ln_1; apply ln_mono; lra).
      eapply chance_weaken; [apply next_state_law | | |].
      - apply (hoeffding_tail _ next_state_law T s_0 counted to_come width)
          with (sign := 1) (N := T)
          (y := sqrt (INR T / 2 * ln (1 / delta)));
          auto using next_state_known, to_come_known, to_come_span, sqrt_pos with real.
        intros. apply surplus_observable.
      - intros w large. exists T. repeat split; auto using count_bound.
        pose proof (decomposition w T (whole w) (le_n _)) as E%abs_le.
        rewrite no_carry in E by (unfold ahead; lia). unfold noise in E.
        assert (INR (count T (fun u => starts (learner w) u /\ counted w u))
          <= INR (all_episodes (learner w) T)) by (apply le_INR, count_le; tauto).
        pose proof (width_nonneg w). nra.
      - rewrite Rmult_assoc, sqrt_sqrt, L by nra. rewrite <- (exp_ln delta) at 2 by lra.
        right. f_equal. field. lra.
    Qed.
  End Counted.
End Fluctuation.
