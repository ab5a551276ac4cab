(** The visit event. Visits to a cell are the reward of another problem, with the same transitions,
    so they fluctuate no more than rewards do. *)
From Coq Require Import Classical_Prop.
From PZRL Require Export mb_regret.Tree.
From PZRL Require Import mb_regret.Unions model_free.Concentration.

Lemma log2_up_squared n : (1 <= n -> (2 + Nat.log2_up n) * (2 + Nat.log2_up n) <= 8 * n)%nat.
Proof.
  intros some. destruct (Nat.eq_dec n 1) as [-> | ?]; [simpl; lia|].
  assert (powers : forall j, ((3 + j) * (3 + j) <= 8 * S (2 ^ j))%nat).
  { induction j as [|[|[|j]] IH]; [simpl; lia..|]. rewrite Nat.pow_succ_r'. nia. }
  destruct (Nat.log2_up_spec n) as [low _]; [lia|].
  destruct (Nat.log2_up n) as [|j]; [lia|]. specialize (powers j). simpl pred in low. lia.
Qed.

(** The allowance sqrt (8 n L) covers the noise, and half a span for each episode. *)
Lemma noise_and_episodes n L : (1 <= n)%nat -> 2 <= L ->
  8 / 5 * sqrt (INR n * L) + (1 + INR (1 + Nat.log2_up n)) / 2 <= sqrt (8 * (INR n * L)).
Proof.
  intros few%log2_up_squared%le_INR HL. rewrite !mult_INR, !plus_INR in *. simpl INR in *.
  pose proof (pos_INR n). pose proof (sqrt_pos (INR n * L)).
  pose proof (sqrt_sqrt (INR n * L) ltac:(nra)). set (a := sqrt (INR n * L)) in *.
  assert (2 + INR (Nat.log2_up n) <= 2 * a) by (apply le_of_squares; nra).
  enough (13 / 5 * a <= sqrt (8 * (INR n * L))) by lra.
  apply le_of_squares; [apply sqrt_pos | rewrite sqrt_sqrt; nra].
Qed.

Section Visits.
  Context {X : space} {Policy : Type} (k : mb_inputs) (Q : cube X (d_S k)).
  Variable P : problem X Policy (C_mix k) (alpha_mix k).
  Variable learner : trajectory X -> nat -> Policy.
  Notation T := (horizon k).
  Notation L := (ln (INR T / delta k)).
  Hypotheses (V : valid_mb k) (episodes_ok : plays_in_episodes learner T).

  (** The reward is 1 in the cell z of level l, and 0 elsewhere. *)
  Definition paid_in (l : nat) (z : list nat) : problem X Policy (C_mix k) (alpha_mix k) :=
    {| mdp_of := {| transition := transition (mdp_of P);
                    reward s _ := indicator (cell_at Q l s = z);
                    transition_law := transition_law _ _ (mdp_of P);
                    reward_range _ _ := indicator_range _ |};
       act := act P;
       limit_law := limit_law P;
       mixes phi := conj (cell_observable _ _ Q l z) (proj2 (mixes P phi)) |}.

  Lemma visits_as_fluctuation w (counted : nat -> Prop) phi l s t :
    (forall u, counted u <-> learner w u = phi) ->
    fluctuation (paid_in l (cell_at Q l s)) learner w counted t =
    INR (plays (learner w) t phi) * limit_law P phi (fun s' => indicator (same_cell Q l s' s))
    - plays_in Q (history_of w (learner w) t phi) l s.
  Proof.
    intros iff. unfold fluctuation, plays, plays_in. induction t; [simpl; lra|].
    cbn [sum count history_of]. rewrite IHt, plus_INR. destruct decide as [<- | other].
    - rewrite (indicator_true (counted t)) by now apply iff.
      unfold average_reward, reward_at, earned, same_cell. simpl. lra.
    - rewrite (indicator_false (counted t)) by now rewrite iff. simpl. lra.
  Qed.

  (** Within n plays of the policy named [first], the noise of the visits to z is large. *)
  Definition noisy_visits first n l z (w : trajectory X) : Prop :=
    exists t, (t <= T)%nat /\ (count t (replays learner first w) <= n)%nat /\
      C_mix k * 1 / (1 - alpha_mix k) * (8 / 5 * sqrt (INR n * L))
      < Rabs (noise (paid_in l z) learner T (replays learner first) w t).

  Lemma noisy_visits_are_rare s_0 first n l z : (1 <= n)%nat ->
    chance_at_most (next_state P learner) T s_0 (noisy_visits first n l z)
      (2 * exp (- (INR 5 * L))).
  Proof.
    intros some. pose proof (log_term_large k V). pose proof (INR_ge_1 n some).
    pose proof (sqrt_pos (INR n * L)). pose proof (sqrt_sqrt (INR n * L) ltac:(nra)).
    eapply (chance_weaken _ (next_state_law P learner)); [|intros w large; exact large|].
    - apply (noise_tails (paid_in l z) learner T 1 episodes_ok (unit_span _)); [|auto | lra].
      apply replays_known, episodes_ok.
    - apply Rmult_le_compat_l, exp_le, Ropp_le_contravar, le_div; simpl; nra.
  Qed.

  Lemma even_unless_noisy w first t phi l s (n := plays (learner w) t phi) :
    (t <= T)%nat -> (1 <= n)%nat -> (forall u, replays learner first w u <-> learner w u = phi) ->
    ~ noisy_visits first n l (cell_at Q l s) w ->
    Rabs (fluctuation (paid_in l (cell_at Q l s)) learner w (replays learner first w) t)
    <= sqrt (INR n * visit_variance k).
  Proof.
    intros Ht some iff calm. pose proof (width_nonneg P learner 1 (unit_span _) w) as wide.
    eapply Rle_trans; [apply (near_noise _ learner T 1 episodes_ok (unit_span _)); auto|].
    { intros u Hu old. now rewrite !iff, (proj2 episodes_ok w u). }
    rewrite (count_ext t _ (fun u => starts (learner w) u /\ learner w u = phi))
      by (intros; now rewrite iff).
    fold (episodes (learner w) t phi). rewrite (episodes_exactly _ T (proj2 episodes_ok w)) by auto.
    set (B := C_mix k * 1 / _) in *. fold n.
    replace (INR n * visit_variance k) with (B * B * (8 * (INR n * L)))
      by (unfold visit_variance, mixing, B; lra).
    rewrite sqrt_mult_alt, sqrt_square by nra.
    pose proof (noise_and_episodes n L some (log_term_large k V)).
    apply Rnot_lt_le. contradict calm. exists t. split; [auto | split; [|fold B; nra]].
    apply count_le. intros u _. apply iff.
  Qed.

  Lemma noisy_visits_somewhere w : ~ visits_even k Q P w (learner w) ->
    exists first, (first < T)%nat /\ exists j, (j < T)%nat /\ exists l, (l < T)%nat /\
      (2 ^ (l * d_S k) <= T)%nat /\
      exists z, In z (grid (d_S k) l) /\ noisy_visits first (S j) l z w.
  Proof.
    intros fails. apply NNPP. contradict fails. intros t phi l s Ht few. cbv zeta.
    destruct (Nat.eq_0_gt_0_cases (plays (learner w) t phi)) as [none | some].
    { rewrite none, <- (history_length w) in *. apply length_zero_iff_nil in none as ->.
      unfold plays_in. simpl. rewrite !Rmult_0_l, Rminus_0_r, Rabs_R0. apply sqrt_pos. }
    destruct (played_has_name learner w t phi some) as (first & early & iff).
    rewrite Rabs_minus_sym, <- (visits_as_fluctuation w _ phi l s t iff).
    apply even_unless_noisy; auto. contradict fails.
    assert (plays (learner w) t phi <= t)%nat by apply count_bound.
    destruct (plays _ t phi) as [|j]; [lia|]. exists first. split; [lia|]. exists j. split; [lia|].
    exists l. repeat split; eauto using cell_in_grid.
    pose proof (Nat.pow_gt_lin_r 2 (l * d_S k) (le_n _)).
    destruct (mb_signs k V) as (_ & _ & _ & _ & _ & ?). nia.
  Qed.
End Visits.

Theorem visits_are_even : visit_event_is_likely.
Proof.
  intros X Policy k Q P learner s_0 V episodes_ok. pose proof (next_state_law P learner) as law.
  set (tail := exp (- (INR 5 * ln (INR (horizon k) / delta k)))).
  assert (0 < tail) by apply exp_pos. pose proof (pos_INR (horizon k)).
  eapply (chance_weaken _ law); [|exact (noisy_visits_somewhere k Q P learner V episodes_ok)|].
  - apply (chance_below law); intros first _. apply (chance_below law); intros j _.
    apply (chance_below law) with (p := INR (horizon k) * (2 * tail)); intros l _.
    destruct (Nat.le_gt_cases (2 ^ (l * d_S k)) (horizon k)) as [few%le_INR | many].
    + eapply (chance_weaken _ law); [|intros w [_ large]; exact large | apply Rle_refl].
      apply (chance_among law) with (p := 2 * tail); [|rewrite grid_length; nra].
      intros z _. apply noisy_visits_are_rare; auto. lia.
    + apply (chance_never _ law); [intros w [? _]; lia | nra].
  - pose proof (tail_pays_for_union k 4 V) as small. fold tail in small.
    pose proof (mb_delta k V). lra.
Qed.
