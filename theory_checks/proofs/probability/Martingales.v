(** The union bound, Ville's inequality, and Hoeffding's inequality at a random time. *)
From Coq Require Import Classical_Prop.
From PZRL Require Export base.Laws probability.Chance probability.CountingFacts.
From PZRL Require Import probability.Hoeffding.

(** Hoeffding's lemma, for a function that need not have a measurable exponential. *)
Lemma hoeffding_majorant {X : space} (mu : functional X) f width lambda :
  is_law mu -> observable f -> span f <= width ->
  exists g, observable g /\ mu g <= exp (lambda * lambda * (width * width) / 8) /\
    forall s, exp (lambda * (f s - mu f)) <= g s.
Proof.
  intros L Hf narrow. destruct (span_centre f Hf) as [c centre].
  assert (range : forall s, c - width / 2 <= f s <= c - width / 2 + width)
    by (intros s; specialize (centre s); apply abs_le in centre; lra).
  assert (mean : c - width / 2 <= mu f <= c - width / 2 + width)
    by (split; [apply law_ge | apply law_le]; auto; apply range).
  destruct (Rlt_le_dec 0 width) as [wide | flat].
  - destruct (hoeffding_line lambda _ _ _ wide mean) as (a & b & close & above).
    exists (fun s => a + b * f s). split; [laws|]. split; auto.
    rewrite law_add, law_const, law_scale by laws. auto.
  - exists (fun _ => 1). split; [laws|]. rewrite law_const, <- exp_0 by auto.
    split; [|intros s; specialize (range s)]; apply exp_le; [nra|].
    replace (f s - mu f) with 0; lra.
Qed.

Lemma agree_extend {X : space} (w : trajectory X) t u s : (u <= t)%nat -> agree u w (extend w t s).
Proof. intros ? i ?. unfold extend. rewrite Compare_dec.leb_correct by lia. auto. Qed.

Lemma extend_next {X : space} (w : trajectory X) t s : extend w t s (S t) = s.
Proof. unfold extend. rewrite Compare_dec.leb_correct_conv by lia. auto. Qed.

Lemma agree_less {X : space} (w v : trajectory X) t u : agree t w v -> (u <= t)%nat -> agree u w v.
Proof. intros A ? i ?. apply A. lia. Qed.

Theorem chance_is_probability : chance_bounds_probability.
Proof.
  intros X next T s_0 E p L M. unfold chance_at_most. generalize (fun _ : nat => s_0) 0%nat p.
  induction T; simpl; auto. intros w t q (g & Hg & small & rest).
  eapply Rle_trans; [apply law_mono | exact small]; auto.
Qed.

Section Chances.
  Context {X : space} (next : trajectory X -> nat -> functional X).
  Hypothesis next_law : forall w t, is_law (next w t).
  Implicit Types (E F G : trajectory X -> Prop).

  Lemma outer_constant E p :
    (forall w, indicator (E w) <= p) -> forall n t w, outer_at_most next E n t w p.
  Proof.
    induction n; simpl; auto. intros. exists (fun _ => p). rewrite law_const by auto.
    split; [laws | auto with real].
  Qed.

  Lemma outer_union E F G n : (forall w, G w -> E w \/ F w) -> forall t w p q b,
    outer_at_most next E n t w p -> outer_at_most next F n t w q -> p + q <= b ->
    outer_at_most next G n t w b.
  Proof.
    intros either. induction n; simpl; intros t w p q b.
    - specialize (either w). cases; tauto || lra.
    - intros (f & ? & ? & ?) (g & ? & ? & ?) ?. exists (fun s => f s + g s).
      rewrite law_add by auto. split; [laws | split; [lra | eauto with real]].
  Qed.

  (** An event of chance below 1 leaves out some trajectory. *)
  Lemma outer_escapes E n : forall t w p, outer_at_most next E n t w p -> p < 1 -> exists v, ~ E v.
  Proof.
    induction n; simpl; intros t w p; [exists w; cases; [lra | auto]|].
    intros (g & Hg & mean & rest) small. apply NNPP. intros none.
    enough (1 <= next w t g) by lra. apply law_ge; auto. intros s. apply Rnot_lt_le. eauto.
  Qed.

  Variables (T : nat) (s_0 : X).
  Notation chance := (chance_at_most next T s_0).

  Lemma chance_never E p : (forall w, ~ E w) -> 0 <= p -> chance E p.
  Proof. intros. apply outer_constant. intros. unfold indicator. rewrite decide_no; auto. Qed.

  Lemma chance_union E F G p q b :
    chance E p -> chance F q -> (forall w, G w -> E w \/ F w) -> p + q <= b -> chance G b.
  Proof. intros. eapply (outer_union E F); eauto. Qed.

  Lemma chance_weaken E F p q : chance E p -> (forall w, F w -> E w) -> p <= q -> chance F q.
  Proof.
    intros. apply (chance_union E (fun _ => False) F p 0); auto; [apply chance_never; auto|]; lra.
  Qed.

  Lemma chance_some n (E : nat -> trajectory X -> Prop) p :
    (forall i, (i < n)%nat -> chance (E i) (p i)) ->
    chance (fun w => exists i, (i < n)%nat /\ E i w) (sum n p).
  Proof.
    induction n; intros each; [apply chance_never; [intros w (i & ? & _); lia | simpl; lra]|].
    eapply chance_union; [apply IHn; auto | apply (each n); auto | | apply Rle_refl].
    intros w (i & Hi & holds). destruct (Nat.eq_dec i n) as [-> | ?]; auto.
    left. exists i. split; [lia | auto].
  Qed.

  (** A non-negative supermartingale reaches 1 with a chance of at most its first value. *)
  Lemma ville (Z : trajectory X -> nat -> R) : adapted Z -> (forall w t, 0 <= Z w t) ->
    (forall w t, exists g, observable g /\ next w t g <= Z w t /\
      forall s, Z (extend w t s) (S t) <= g s) ->
    chance (fun w => exists t, (t <= T)%nat /\ 1 <= Z w t) (Z (fun _ => s_0) 0%nat).
  Proof.
    intros known positive super. set (E := fun w : trajectory X => exists _, _).
    enough (G : forall n t w p, (t + n = T)%nat -> (forall u, (u < t)%nat -> Z w u < 1) ->
      Z w t <= p -> outer_at_most next E n t w p) by (apply G; auto with real; lia).
    induction n; intros t w p Hn below Hp;
      (destruct (Rle_lt_dec 1 (Z w t));
        [apply outer_constant; intros v; pose proof (indicator_range (E v)); lra|]);
      assert (so_far : forall u, (u <= t)%nat -> Z w u < 1)
        by (intros u [? | ->]%Nat.lt_eq_cases; auto); simpl.
    - unfold indicator. rewrite decide_no; [specialize (positive w t); lra|].
      intros (u & ? & ?). specialize (so_far u ltac:(lia)). lra.
    - destruct (super w t) as (g & ? & ? & ?). exists g. repeat split; auto; [lra|].
      intros s. apply IHn; auto; [lia|]. intros u Hu.
      rewrite <- (known u w) by (apply agree_extend; lia). apply so_far. lia.
  Qed.

  (** At the times that [counted] selects, add up how far [f] at the next state falls short of
      its mean. Both are known one step ahead. *)
  Variables (counted : trajectory X -> nat -> Prop) (f : trajectory X -> nat -> X -> R) (width : R).
  Hypotheses (next_known : adapted next) (counted_known : adapted counted) (f_known : adapted f).
  Hypotheses (f_observable : forall w t, observable (f w t))
    (f_span : forall w t, span (f w t) <= width).

  Definition martingale (w : trajectory X) (t : nat) : R :=
    sum t (fun u => indicator (counted w u) * (next w u (f w u) - f w u (w (S u)))).

  Lemma martingale_known : adapted martingale.
  Proof.
    intros t w v A. apply sum_ext. intros u Hu. pose proof (agree_less w v t u A ltac:(lia)) as B.
    now rewrite (counted_known u w v B), (next_known u w v B), (f_known u w v B), (A (S u)).
  Qed.

  Lemma count_known : adapted (fun w t => count t (counted w)).
  Proof.
    intros t w v A. apply count_ext. intros u Hu.
    now rewrite (counted_known u w v) by (apply (agree_less w v t); auto; lia).
  Qed.

  Lemma exponential_bound lambda a :
    chance (fun w => exists t, (t <= T)%nat /\
      a <= lambda * martingale w t
           - lambda * lambda * (width * width) / 8 * INR (count t (counted w)))
      (exp (- a)).
  Proof.
    set (v := lambda * lambda * (width * width) / 8).
    pose (Z w t := exp (lambda * martingale w t - v * INR (count t (counted w)) - a)).
    eapply chance_weaken; [apply (ville Z) | |].
    - intros t w w' A. unfold Z. now rewrite (martingale_known t w w' A), (count_known t w w' A).
    - intros. left. apply exp_pos.
    - intros w t. assert (step : forall s, Z (extend w t s) (S t) =
        Z w t * exp (indicator (counted w t) * (- lambda * (f w t s - next w t (f w t)) - v))).
      { intros s. pose proof (agree_extend w t t s (le_n t)) as A. unfold Z. rewrite <- exp_plus.
        f_equal. unfold martingale at 1. cbn [sum count]. fold (martingale (extend w t s) t).
        rewrite <- (martingale_known _ _ _ A), <- (count_known _ _ _ A), <- (counted_known _ _ _ A),
          <- (next_known _ _ _ A), <- (f_known _ _ _ A), extend_next, plus_INR.
          cases; simpl; ring. }
      unfold indicator in step. destruct decide.
      + destruct (hoeffding_majorant (next w t) (f w t) width (- lambda)) as (g & ? & mean & above);
          auto.
        replace (_ / 8) with v in mean by (unfold v; lra).
        assert (0 < Z w t * exp (- v)) by (apply Rmult_lt_0_compat; apply exp_pos).
        exists (fun s => Z w t * exp (- v) * g s). rewrite law_scale by auto. split; [laws | split].
        * eapply Rle_trans; [apply Rmult_le_compat_l, mean; lra|].
          rewrite Rmult_assoc, <- exp_plus, Rplus_opp_l, exp_0. lra.
        * intros s. rewrite step, Rmult_1_l. unfold Rminus at 1. rewrite exp_plus.
          specialize (above s). nra.
      + exists (fun _ => Z w t). rewrite law_const by auto. split; [laws | split; [lra|]].
        intros s. rewrite step, Rmult_0_l, exp_0. lra.
    - intros w (t & Ht & large). exists t. split; auto. rewrite <- exp_0. apply exp_le. lra.
    - apply exp_le. unfold martingale. simpl. lra.
  Qed.

  (** The sign is 1 for the upper tail and -1 for the lower. *)
  Lemma hoeffding_tail sign N y : sign * sign = 1 -> (1 <= N)%nat -> 0 <= y ->
    chance (fun w => exists t, (t <= T)%nat /\ (count t (counted w) <= N)%nat /\
      width * y < sign * martingale w t) (exp (- (2 * y * y / INR N))).
  Proof.
    intros unit HN%INR_ge_1 Hy. destruct (Rlt_le_dec 0 width) as [wide | flat].
    - set (c := 4 * y / (INR N * width)). assert (0 <= c) by (apply le_div; nra).
      eapply chance_weaken; [apply (exponential_bound (sign * c)) | | apply Rle_refl].
      intros w (t & Ht & few%le_INR & large). exists t. split; auto.
      replace (sign * c * (sign * c)) with (sign * sign * (c * c)) by ring. rewrite unit.
      replace (2 * y * y / INR N) with (c * (width * y) - c * c * (width * width) / 8 * INR N)
        by (unfold c; field; lra).
      apply Rplus_le_compat; [nra|]. pose proof (pow2_ge_0 (c * width)). nra.
    - apply chance_never; [|left; apply exp_pos]. intros w (t & _ & _ & large).
      assert (width = 0) by (generalize (span_nonneg _ (f_observable w t)) (f_span w t); lra).
      unfold martingale in large. rewrite (sum_ext _ _ (fun _ => 0)), sum_const in large; [nra|].
      intros u _. rewrite (law_ext _ _ (fun _ => f w u (w (S u)))), law_const; auto; [ring|].
      intros s. generalize (span_ge _ s (w (S u)) (f_observable w u))
        (span_ge _ (w (S u)) s (f_observable w u)) (f_span w u). lra.
  Qed.

  Lemma hoeffding_tails N y : (1 <= N)%nat -> 0 <= y ->
    chance (fun w => exists t, (t <= T)%nat /\ (count t (counted w) <= N)%nat /\
      width * y < Rabs (martingale w t)) (2 * exp (- (2 * y * y / INR N))).
  Proof.
    intros HN Hy.
    eapply chance_union; [apply (hoeffding_tail 1 N y) | apply (hoeffding_tail (-1) N y) | |];
      auto; try lra.
    intros w (t & ? & ? & large). unfold Rabs in large.
    destruct Rcase_abs; [right | left]; exists t; repeat split; auto; lra.
  Qed.
End Chances.
