(** The Azuma-Hoeffding inequality. *)
From PZRL Require Import base.Laws probability.CountingFacts probability.Hoeffding.
From PZRL Require Export probability.Filtrations.

Section Azuma.
  Context {X : space} (E : functional X) (known : nat -> (X -> R) -> Prop) (D : nat -> X -> R)
    (c : R).
  Hypotheses (L : is_law E) (F : filtration known) (M : martingale_differences E known D).
  Hypothesis bounded : forall i w, Rabs (D i w) <= c.

  Lemma sum_known n : known n (fun w => sum n (fun i => D i w)).
  Proof.
    induction n; simpl; [apply F | apply (known_add _ F); [apply (known_later _ F), IHn | apply M]].
  Qed.

  Lemma exponential_known lambda n : known n (fun w => exp (lambda * sum n (fun i => D i w))).
  Proof. apply (known_exp _ F), (known_mult _ F); [apply F | apply sum_known]. Qed.

  Lemma exponential_moment lambda n : 0 < c ->
    E (fun w => exp (lambda * sum n (fun i => D i w)))
      <= exp (INR n * (lambda * lambda * c * c / 2)).
  Proof.
    intros pos. induction n; [simpl; rewrite law_const by auto; apply exp_le; lra|].
    destruct (hoeffding_line lambda (- c) (2 * c) 0) as (a & b & close & above); try lra.
    pose proof (exponential_known lambda n) as K. set (Y := fun w => exp _) in K, IHn.
    assert (observable Y) by apply (known_observable _ F _ _ K).
    assert (observable (fun w => Y w * D n w)).
    { apply (known_observable _ F (S n)), (known_mult _ F);
        [apply (known_later _ F), K | apply M]. }
    eapply Rle_trans; [apply (law_mono E _ (fun w => a * Y w + b * (Y w * D n w))); auto|].
    - apply (known_observable _ F _ _ (exponential_known lambda (S n))).
    - laws.
    - intros w. cbn [sum]. rewrite Rmult_plus_distr_l, exp_plus. fold (Y w).
      specialize (bounded n w). apply abs_le in bounded. specialize (above (D n w) ltac:(lra)).
      rewrite Rminus_0_r in above. assert (0 < Y w) by apply exp_pos. nra.
    - rewrite law_add, !law_scale, (proj2 (M n) Y K) by laws.
      assert (0 <= E Y) by (apply law_positive; auto; left; apply exp_pos).
      apply Rle_trans with (exp (lambda * lambda * (2 * c * (2 * c)) / 8) * E Y); [nra|].
      eapply Rle_trans; [apply Rmult_le_compat_l, IHn; left; apply exp_pos|].
      rewrite <- exp_plus, S_INR. apply exp_le. lra.
  Qed.
End Azuma.

Theorem azuma_hoeffding : lemma_I1.
Proof.
  intros X E known D c eps n L F M bounded pos.
  pose proof (known_observable _ F _ _ (known_level _ F _ _ eps (sum_known E known D F M n)))
    as event.
  destruct (Req_dec (2 * INR n * c ^ 2) 0) as [-> | nonzero].
  { unfold Rdiv. rewrite Rinv_0, Rmult_0_r, exp_0. apply law_le; auto.
    intros; apply indicator_range. }
  assert (0 < c).
  { destruct (some_state X) as [w]. specialize (bounded O w). apply abs_le in bounded.
    destruct (Req_dec c 0); [subst|]; lra. }
  assert (0 < INR n) by (destruct (pos_INR n) as [? | zero]; [|rewrite <- zero in nonzero]; lra).
  set (lambda := eps / (INR n * (c * c))).
  assert (0 < lambda) by (apply Rdiv_lt_0_compat; auto using Rmult_lt_0_compat).
  pose proof (known_observable _ F _ _ (exponential_known E known D F M lambda n)).
  eapply Rle_trans; [apply (law_mono E _
    (fun w => exp (- lambda * eps) * exp (lambda * sum n (fun i => D i w)))); try laws|].
  - intros w. rewrite <- exp_plus.
    cases; [rewrite <- exp_0; apply exp_le; nra | left; apply exp_pos].
  - rewrite law_scale by auto.
    eapply Rle_trans; [eapply Rmult_le_compat_l, exponential_moment; eauto; left; apply exp_pos|].
    rewrite <- exp_plus. right. f_equal. unfold lambda. field. lra.
Qed.
