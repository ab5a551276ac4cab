(** Lemma D.1 and Proposition G.1. *)
From PZRL Require Export model_free.Fluctuation.

Lemma unit_span {X A} (M : mdp X A) s a s' a' : reward M s a - reward M s' a' <= 1.
Proof. generalize (reward_range _ _ M s a) (reward_range _ _ M s' a'). lra. Qed.

Theorem fluctuation_bounded : proposition_G1.
Proof.
  intros X Policy C alpha P learner T s_0 delta ok HT Hd.
  replace (C / (1 - alpha)) with (C * 1 / (1 - alpha)) by lra.
  apply (fluctuation_tail P learner T 1 ok (unit_span _) (fun _ t => (1 <= t)%nat)); auto.
  - now intros t w v _.
  - intros w [|t] _ old; [destruct (old (starts_at_1 _)) | lia].
Qed.

(** From a bound on a sum of N terms to a bound on their mean. *)
Lemma mean_bound x H l N b : 0 < N ->
  x <= H * (N * sqrt (l / N) + b) -> x / N <= H * (sqrt (l / N) + b / N).
Proof. intros pos E. apply div_le; auto. eapply Rle_trans; [exact E | right; field; lra]. Qed.

Lemma tail_exponent l N b : 0 < N -> 0 <= l -> 0 <= b -> let y := N * sqrt (l / N) + b in
  0 <= y /\ 2 * l + 2 * b * b / N <= 2 * y * y / N.
Proof.
  intros pos Hl Hb y. pose proof (sqrt_pos (l / N)) as Ha. unfold y.
  pose proof (sqrt_sqrt (l / N) ltac:(apply le_div; lra)) as E. set (a := sqrt _) in *.
  split; [nra|]. replace l with (a * a * N) by (rewrite E; field; lra).
  replace (2 * (N * a + b) * _ / N) with (2 * (a * a * N) + 2 * b * b / N + 4 * (a * b))
    by (field; lra).
  nra.
Qed.

Lemma telescope T c :
  sum T (fun j => c * (2 / ((INR j + 2) * (INR j + 3)))) = c * (1 - 2 / (INR T + 2)).
Proof.
  induction T; [simpl; field|]. cbn [sum]. rewrite IHT, S_INR. pose proof (pos_INR T). field. lra.
Qed.

(** The chances for N = 1, 2, ... plays must add up to less than 1; the spare 1 in y sees to it. *)
Lemma summable_tail N n delta : 1 <= N -> 1 <= n -> 0 < delta < 1 ->
  let l := ln ((1 + N) * n / delta) in let y := N * sqrt (l / N) + 1 in
  0 <= l /\ 0 <= y /\ exp (- (2 * y * y / N)) <= (delta / n) ^ 2 / ((N + 1) * (N + 2)).
Proof.
  intros HN Hn Hd l y. assert (1 <= (1 + N) * n / delta) by (apply le_div; nra).
  assert (0 <= l) by (rewrite <- ln_1; apply ln_mono; lra).
  destruct (tail_exponent l N 1) as [? E]; try lra. repeat split; auto. fold y in E.
  apply Rle_trans with (exp (- l) * exp (- l) * exp (- (2 / N)));
    [rewrite <- !exp_plus; apply exp_le; lra|].
  assert (0 < 2 / N) by (apply Rdiv_lt_0_compat; lra).
  eapply Rle_trans; [apply Rmult_le_compat_l; [nra | apply exp_le_reciprocal; lra]|].
  unfold l. rewrite exp_Ropp, exp_ln by lra. apply le_div; [nra|].
  replace (_ * ((N + 1) * (N + 2))) with ((delta / n) ^ 2 * (N / (N + 1))) by (field; lra).
  assert (N / (N + 1) <= 1) by (apply div_le; lra). pose proof (pow2_ge_0 (delta / n)). nra.
Qed.

Lemma some_episode {Policy} (played : nat -> Policy) T : episodic played T ->
  forall (U : Policy -> Prop) t n, (t < n <= T)%nat -> U (played t) ->
  (1 <= count n (fun u => starts played u /\ U (played u)))%nat.
Proof.
  intros persistent U t n Ht member. apply Nat.neq_0_lt_0. intros none.
  pose proof (count_none _ _ none) as never. induction t.
  - apply (never O); [lia | auto using starts_at_0].
  - apply IHt; [lia|]. rewrite <- persistent; [auto | lia |].
    intros new. apply (never (S t)); [lia | auto].
Qed.

Theorem average_reward_concentrates : lemma_D1.
Proof.
  intros X Policy C alpha P learner T s_0 n sets sp delta ok Hd narrow.
  pose (counted i w t := (1 <= t)%nat /\ sets i (learner w t)).
  pose (y j := let N := INR (S j) in N * sqrt (ln ((1 + N) * INR n / delta) / N) + 1).
  pose (large i j w := exists t, (t <= T)%nat /\ (count t (counted i w) <= S j)%nat /\
    C * sp / (1 - alpha) * y j < Rabs (noise P learner T (counted i) w t)).
  pose proof (next_state_law P learner) as law.
  eapply (chance_weaken _ law).
  - apply (chance_some _ law T s_0 n (fun i w => exists j, (j < T)%nat /\ large i j w)).
    intros i Hi. apply (chance_some _ law T s_0 T (large i)
      (fun j => (delta / INR n) ^ 2 * (2 / ((INR j + 2) * (INR j + 3))))). intros j _.
    destruct (summable_tail (INR (S j)) (INR n) delta) as (_ & Hy & small);
      auto using INR_ge_1 with arith.
    { apply INR_ge_1. lia. }
    eapply (chance_weaken _ law); [apply (noise_tails P learner T sp ok narrow (counted i))
      with (N := S j) (y := y j) | auto |].
    + intros t w v A. unfold counted. now rewrite (proj1 ok t w v A).
    + lia.
    + exact Hy.
    + eapply Rle_trans; [apply Rmult_le_compat_l, small; lra|]. rewrite S_INR.
      pose proof (pos_INR j). pose proof (INR_ge_1 n ltac:(lia)). right. field. lra.
  - intros w (i & tau & Hi & Htau & some & far). exists i. split; auto.
    fold (counted i w) in some, far. pose proof (count_bound (S tau) (counted i w)).
    destruct (count (S tau) (counted i w)) as [|j] eqn:plays; [simpl in some; lra|].
    exists j. split; [lia|]. exists (S tau). repeat split; try lia.
    apply Rnot_le_lt. intros small. apply (Rlt_not_le _ _ far), mean_bound; auto.
    eapply Rle_trans; [apply (near_noise P learner T sp ok narrow (counted i)); [|lia]|].
    + intros [|t] Ht old; [destruct (old (starts_at_1 _))|].
      unfold counted. rewrite (proj2 ok w _ Ht old). intuition lia.
    + pose proof (width_nonneg P learner sp narrow w). unfold y in small.
      set (K := count _ (fun t => _ /\ sets i _)). set (K' := count _ _).
      assert (INR K' <= INR K) by (apply le_INR, count_le; unfold counted; tauto).
      enough (1 <= INR K) by nra. apply INR_ge_1.
      destruct (count_first (S tau) (counted i w)) as (t & Ht & [_ member] & _); [lia|].
      apply (some_episode _ T (proj2 ok w) (sets i) t); auto; lia.
  - cbv beta. rewrite sum_const, telescope. destruct n; [simpl; nra|].
    pose proof (INR_ge_1 (S n) ltac:(lia)). pose proof (pos_INR T).
    assert (0 < 2 / (INR T + 2)) by (apply Rdiv_lt_0_compat; lra).
    replace (delta ^ 2) with ((delta / INR (S n)) ^ 2 * INR (S n) * INR (S n)) by (field; lra).
    assert (0 <= (delta / INR (S n)) ^ 2 * INR (S n))
      by (pose proof (pow2_ge_0 (delta / INR (S n))); nra).
    nra.
Qed.
