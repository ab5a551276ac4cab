(** The chance of the good event, and the regret of PZRL-MF. *)
From Coq Require Import Classical_Prop.
From PZRL Require Export model_free.Agents model_free.Levels model_free.Concentration model_free.Names.

Section Agent.
  Context {X : space} {Policy : Type} {k : inputs} {P : problem X Policy (C_mix k) (alpha_mix k)}.
  Context {distance : Policy -> Policy -> R} {a : agent X Policy} {every_step : bool}.
  Hypotheses (V : valid k) (follows : follows_pzrl_mf k P distance a every_step).
  Notation T := (horizon k).
  Notation run w := (run_of k P distance a w).
  Let law := next_state_law P (choice a).

  Lemma in_episodes : plays_in_episodes (choice a) T.
  Proof. split; [apply follows | intros w; apply (proj2 follows w)]. Qed.

  Lemma unit_mixing : C_mix k * 1 / (1 - alpha_mix k) = mixing k.
  Proof. unfold mixing. lra. Qed.

  Notation same := (replays (choice a)).

  Lemma concentrated_by_noise w first t (phi := choice a w first)
    (N := INR (plays (choice a w) t phi)) :
    (t <= T)%nat -> 0 < N -> (forall u, same first w u <-> choice a w u = phi) ->
    Rabs (noise P (choice a) T (same first) w t) <= mixing k * (N * sqrt (confidence k / N) + 0) ->
    concentrated k (run w) t phi.
  Proof.
    intros Ht some iff small. unfold concentrated, diam_f, diameter.
    cbn [played run_of policy class_of].
    rewrite Nat.max_r by (apply (INR_lt 0), some). fold N.
    assert (E : fluctuation P (choice a) w (same first w) t
      = N * average_reward P phi - total_reward (run w) t phi).
    { unfold N, plays, total_reward. rewrite count_sum, Rmult_comm, <- sum_scale, <- sum_sub.
      apply sum_ext. intros u _. rewrite (indicator_iff _ _ (iff u)). cbn [played received run_of].
      cases; try tauto; [|lra]. replace (choice a w u) with phi. lra. }
    replace (_ - _) with (- fluctuation P (choice a) w (same first w) t * / N)
      by (rewrite E; unfold N in *; cbn [gain policy class_of]; field; lra).
    rewrite Rabs_mult, Rabs_Ropp, (Rabs_pos_eq (/ N)) by auto with real.
    apply mean_bound; auto.
    eapply Rle_trans; [apply (near_noise P _ T 1 in_episodes (unit_span _) (same first)); auto|].
    - intros u Hu old. now rewrite !iff, (proj2 in_episodes w u).
    - rewrite unit_mixing, (count_ext t _ (fun u => starts (choice a w) u /\ choice a w u = phi))
        by (intros; now rewrite iff).
      fold (episodes (choice a w) t phi). pose proof (pos_INR (episodes (choice a w) t phi)).
      pose proof (mixing_ge_1 V). cbn [policy class_of]. nra.
  Qed.

  Lemma tail_is_small : exp (- confidence k) <= delta k / (8 * INR T).
  Proof.
    pose proof (confidence_large V). destruct V as [_ _ _ HT%INR_ge_1 Hd _].
    rewrite <- (exp_ln (_ / _)) by (apply Rdiv_lt_0_compat; lra). apply exp_le.
    rewrite ln_quotient, ln_mult, ln_8; lra.
  Qed.

  Lemma likely s_0 : chance_at_most (next_state P (choice a)) T s_0
    (fun w => exists t phi, (t <= T)%nat /\ (1 <= plays (choice a w) t phi)%nat /\
                ~ concentrated k (run w) t phi) (delta k / 2).
  Proof.
    pose (y j := INR (S j) * sqrt (confidence k / INR (S j)) + 0).
    pose (large first j w := exists t, (t <= T)%nat /\ (count t (same first w) <= S j)%nat /\
      mixing k * y j < Rabs (noise P (choice a) T (same first) w t)).
    pose proof (confidence_ge_2 V). eapply (chance_weaken _ law).
    - apply (chance_some _ law T s_0 T (fun first w => exists j, (j < T)%nat /\ large first j w)).
      intros first _.
      apply (chance_some _ law T s_0 T (large first) (fun _ => 2 * (delta k / (8 * INR T)) ^ 2)).
      intros j _. destruct (tail_exponent (confidence k) (INR (S j)) 0) as [Hy E]; try lra.
      { apply lt_0_INR. lia. }
      fold (y j) in Hy, E. unfold large. rewrite <- unit_mixing. eapply (chance_weaken _ law);
        [apply (noise_tails P _ T 1 in_episodes (unit_span _) (same first))
          with (N := S j) (y := y j);
          [|lia | auto] | auto |].
      + apply replays_known, in_episodes.
      + pose proof tail_is_small. pose proof (exp_pos (- confidence k)).
        enough (exp (- (2 * y j * y j / INR (S j))) <= exp (- confidence k) * exp (- confidence k))
          by nra.
        rewrite <- exp_plus. apply exp_le. lra.
    - intros w (t & phi & Ht & some & far).
      destruct (count_first _ _ some) as (first & early & <- & none). exists first. split; [lia|].
      pose proof (first_play_names (choice a) w first none) as iff.
      pose proof (concentrated_by_noise w first t Ht (lt_0_INR _ some) iff) as close.
      pose proof (count_bound t (fun u => choice a w u = choice a w first)). unfold plays in *.
      destruct (count t _) as [|j] eqn:E; [lia|]. exists j. split; [lia|]. exists t.
      repeat split; auto.
      + rewrite <- E. apply count_le. intros u _. apply iff.
      + apply Rnot_le_lt. auto.
    - cbv beta. rewrite !sum_const. destruct V as [_ _ _ HT%INR_ge_1 Hd _].
      apply Rle_trans with (delta k * delta k / 32); [right; field | nra]; lra.
  Qed.

  Lemma regret_decomposition w : regret k P distance a w =
    sum T (fun t => gap (played (run w) t)) + fluctuation P (choice a) w (fun _ => True) T.
  Proof.
    unfold regret, fluctuation. rewrite <- sum_const, <- sum_sub, <- sum_add. apply sum_ext.
    intros t _. unfold gap. cbn [gain played run_of class_of]. cases; tauto || lra.
  Qed.
End Agent.

Lemma regret_weaken {X Policy} k (P : problem X Policy _ _) distance a b c :
  regret_at_most k P distance a b -> b <= c -> regret_at_most k P distance a c.
Proof.
  intros bound le s_0. eapply (chance_weaken _ (next_state_law _ _)); [apply bound | | lra].
  simpl. intros. lra.
Qed.

Theorem good_event_likely : good_event_is_likely.
Proof. intros X Policy k P distance a every_step s_0 V follows. exact (likely V follows s_0). Qed.

Theorem regret_bounded : explicit_regret.
Proof.
  intros X Policy k P distance a every_step d c_z1 c_z2 V class Z follows s_0.
  pose proof (valid_delta _ V). eapply (chance_union _ (next_state_law _ _)).
  - apply (likely V follows).
  - apply (fluctuation_tail P _ _ 1 (in_episodes follows) (unit_span _) (fun _ _ => True))
      with (delta := delta k / 2); [easy | easy | apply V | lra].
  - intros w large. apply NNPP. intros [concentration calm%Rnot_gt_le]%not_or_and.
    assert (good : good_run k (run_of k P distance a w)).
    { split; auto; [exists every_step; apply follows|]. intros t phi Ht _ some. apply NNPP.
      intros far. apply concentration. exists t, phi. auto with arith. }
    pose proof (term_a good Z). pose proof (few_episodes good Z) as few. pose proof (mixing_ge_1 V).
    rewrite unit_mixing in calm.
    replace (1 / (delta k / 2)) with (2 / delta k) in calm by (field; lra).
    rewrite regret_decomposition in large. unfold regret_bound in large.
    cbn [played run_of policy class_of] in *. nra.
  - lra.
Qed.
