(** Lemma D.2. One exponential bound for each played policy, cell and pattern of signs keeps the
    noise below the first term of eta for as long as the cell is active. *)
From Coq Require Import Classical_Prop.
From PZRL Require Export mb_regret.Rows.
From PZRL Require Import mb_regret.Unions model_based.Cube.

(** The corners of [-1, 1]^l. *)
Fixpoint sign_patterns {T} (l : list T) : list (T -> R) :=
  match l with
  | nil => (fun _ => 1) :: nil
  | y :: rest => let put c V z := if decide (z = y) then c else V z in
                 map (put (-1)) (sign_patterns rest) ++ map (put 1) (sign_patterns rest)
  end.

Lemma sign_patterns_length {T} (l : list T) : length (sign_patterns l) = (2 ^ length l)%nat.
Proof. induction l; simpl; auto. rewrite app_length, !map_length. lia. Qed.

Lemma sign_patterns_range {T} (l : list T) V : In V (sign_patterns l) -> within_1 V.
Proof.
  revert V. induction l as [|y l IH]; simpl; [intros V [<- | []] z; lra|].
  intros V [member | member]%in_app_or z; apply in_map_iff in member as (U & <- & HU%IH);
    destruct decide; auto; lra.
Qed.

Lemma some_pattern_fits {T} (l : list T) a :
  exists V, In V (sign_patterns l) /\ forall z, In z l -> V z = sign_of (a z).
Proof.
  induction l as [|y l (V & member & fits)]; [exists (fun _ => 1); simpl; tauto|].
  exists (fun z => if decide (z = y) then sign_of (a y) else V z). split.
  - apply in_or_app. unfold sign_of. destruct Rcase_abs; [left | right]; apply in_map_iff; eauto.
  - intros z Hz. destruct decide as [-> | ?]; auto. destruct Hz; [congruence | auto].
Qed.

Lemma within_1_span {X : space} (f : X -> R) : within_1 f -> span f <= 2.
Proof. intros unit. apply span_unit. intros. apply abs_le, unit. Qed.

(** Write (Lambda / N)^(1 / (d + 2)) = x h. In an active cell 1/2 <= x <= 1, so 2 x^2 + 1 <= 3 x. *)
Lemma noise_below_radius d Lambda h N M : 0 < Lambda -> 0 < h ->
  Lambda / h ^ (d + 2) <= N <= Lambda * 2 ^ (d + 2) / h ^ (d + 2) ->
  2 * h * M - 2 * h * h * N <= 4 * Lambda / h ^ d ->
  M <= N * (3 * Rpower (Lambda / N) (/ INR (d + 2))).
Proof.
  intros large wide [low high] small. pose proof (pow_lt h (d + 2) wide) as power.
  pose proof (pow_lt h d wide). pose proof (Rdiv_lt_0_compat _ _ large power).
  set (root := Rpower _ _). set (x := root / h).
  assert (0 < x) by (apply Rdiv_lt_0_compat; [apply exp_pos | auto]).
  assert (E : Lambda = x ^ (d + 2) * N * h ^ (d + 2)).
  { rewrite (Rmult_comm _ N), Rmult_assoc, <- Rpow_mult_distr.
    replace (x * h) with root by (unfold x; field; lra). rewrite <- Rpower_pow by apply exp_pos.
    unfold root. rewrite Rpower_mult, Rinv_l, Rpower_1;
      [field | apply Rdiv_lt_0_compat | apply not_0_INR; lia]; lra. }
  replace root with (x * h) by (unfold x; field; lra). clearbody x. assert (0 < N) by lra.
  replace (Lambda / _) with (x ^ (d + 2) * N) in low by (rewrite E; field; lra).
  replace (Lambda * _ / _) with ((2 * x) ^ (d + 2) * N) in high
    by (rewrite E, Rpow_mult_distr; field; lra).
  replace (4 * Lambda / _) with (4 * (x ^ (d + 2) * N) * h * h) in small
    by (rewrite E, (pow_add h); field; lra).
  assert (x <= 1).
  { apply Rnot_lt_le. intros big. pose proof (Rlt_pow_R1 x (d + 2) big ltac:(lia)). nra. }
  assert (1 <= 2 * x).
  { apply Rnot_lt_le. intros tiny.
    pose proof (pow_lt_1_compat (2 * x) (d + 2) ltac:(lra) ltac:(lia)). nra. }
  pose proof (pow_antitone x 2 (d + 2) ltac:(lra) ltac:(lia)).
  assert (quadratic : 2 * x ^ (d + 2) + 1 <= 3 * x) by nra.
  apply (Rmult_le_compat_l (N * h * h)) in quadratic; [|repeat apply Rmult_le_pos; lra].
  apply (Rmult_le_reg_l h); lra.
Qed.

(** A level of m >= 2 cells has m 2^m events. Together they are no likelier than if m were 2. *)
Lemma level_tail m Lambda L : (2 <= m)%nat -> 2 <= L -> L / 2 <= Lambda ->
  INR m * (INR (2 ^ m) * exp (- (4 * Lambda * INR m))) <= 4 * exp (- (INR 3 * L)).
Proof.
  intros several long large.
  assert (few : INR m <= INR (2 ^ m)) by apply le_INR, Nat.lt_le_incl, Nat.pow_gt_lin_r, le_n.
  replace (INR (2 ^ m)) with (exp (INR m * ln 2)) in *
    by (rewrite exp_multiple, exp_ln, INR_two_power; lra).
  eapply Rle_trans; [apply Rmult_le_compat_r, few; left; rewrite <- exp_plus; apply exp_pos|].
  replace 4 with (exp (ln 2) * exp (ln 2)) at 2 by (rewrite exp_ln; lra).
  rewrite <- !exp_plus. apply exp_le. apply le_INR in several. simpl in *.
  assert (ln 2 <= 1)
    by (apply exp_le_inv; rewrite exp_ln by lra; generalize (exp_ineq1_le 1); lra).
  nra.
Qed.

Lemma history_ext {X : space} {Policy} (w v : trajectory X) (p q : nat -> Policy) t phi :
  agree t w v -> (forall u, (u < t)%nat -> p u = q u) ->
  history_of w p t phi = history_of v q t phi.
Proof.
  induction t; auto. intros A same. cbn [history_of].
  rewrite IHt, same, (A t), (A (S t)); auto. apply (agree_less w v (S t)); auto.
Qed.

Section ModelEvent.
  Context {X : space} {Policy : Type} (k : mb_inputs) (Q : cube X (d_S k)).
  Variable P : problem X Policy (C_mix k) (alpha_mix k).
  Variable learner : trajectory X -> nat -> Policy.
  Hypotheses (valid_k : valid_mb k) (known : adapted learner).
  Notation T := (horizon k).
  Notation next := (next_state P learner).
  Notation row phi := (chain (mdp_of P) (act P phi)).
  Notation past w := (history_of w (learner w)).
  Let law := next_state_law P learner.

  Lemma depth_le_plays h s : (depth k Q h s <= length h)%nat.
  Proof.
    induction h as [|v h IH]; auto. simpl length.
    destruct (one_visit k Q v h s) as [(_ & ? & _) | (_ & _ & [[_ ?] | [_ ?]])]; lia.
  Qed.

  (** The policy named [first] is played, in its active cell that holds s. *)
  Definition counts_for first s (w : trajectory X) u : Prop :=
    replays learner first w u /\ same_cell Q (depth k Q (past w u (learner w u)) s) (w u) s.

  Lemma counts_for_known first s : adapted (counts_for first s).
  Proof.
    intros t w v A. unfold counts_for.
    rewrite (replays_known learner first known t w v A), (known t w v A), (A t) by auto.
    rewrite (history_ext w v _ (learner v)); auto.
    intros u Hu. apply known, (agree_less w v t); auto. lia.
  Qed.

  Lemma sum_over_visits first s w phi t (a : X * X -> R) :
    (forall u, replays learner first w u <-> learner w u = phi) ->
    sum_over (visits k Q (past w t phi) s) a =
    sum t (fun u => indicator (counts_for first s w u) * a (w u, w (S u))).
  Proof.
    intros iff. induction t; auto. cbn [sum history_of]. rewrite <- IHt. unfold counts_for.
    destruct decide as [<- | other]; [|rewrite indicator_false by (rewrite iff; tauto); lra].
    destruct (one_visit k Q (w t, w (S t)) (past w t (learner w t)) s)
      as [(away & _ & ->) | (here & -> & _)].
    - rewrite indicator_false by tauto. lra.
    - rewrite indicator_true by now rewrite iff. simpl. lra.
  Qed.

  (** The event of [exponential_bound], for the visits that count for s, and the function V. *)
  Definition noisy first l s (V : list nat -> R) (w : trajectory X) : Prop :=
    exists t, (t <= T)%nat /\ 4 * confidence k * INR (2 ^ (l * d_S k)) <=
      2 * side l * martingale next (counts_for first s) (fun _ _ x => V (cell_at Q l x)) w t
      - 2 * side l * (2 * side l) * (2 * 2) / 8 * INR (count t (counts_for first s w)).

  Definition noisy_level first l (w : trajectory X) : Prop :=
    exists z, In z (grid (d_S k) l) /\ exists V, In V (sign_patterns (grid (d_S k) l)) /\
      noisy first l (representative Q l z) V w.

  Lemma noisy_level_is_rare s_0 first l : chance_at_most next T s_0 (noisy_level first (S l))
    (4 * exp (- (INR 3 * ln (INR T / delta k)))).
  Proof.
    pose proof (log_term_large k valid_k). eapply (chance_among law); [intros z _|].
    - eapply (chance_among law); [intros V unit%sign_patterns_range | apply Rle_refl].
      apply exponential_bound; auto using counts_for_known, of_cell_observable; [| easy |].
      + intros t w v A. unfold next_state. now rewrite (known t w v A), (A t).
      + intros _ _. apply within_1_span. intros x. apply unit.
    - rewrite sign_patterns_length, grid_length. destruct valid_k as [_ signs _ _ _ ?].
      apply level_tail; auto; [apply (Nat.pow_le_mono_r 2 1); lia | unfold confidence; nra].
  Qed.

  Lemma shortfall_is_martingale first s w phi t l V :
    (forall u, replays learner first w u <-> learner w u = phi) ->
    shortfall k Q (row phi) (visits k Q (past w t phi) s) l V =
    martingale next (counts_for first s) (fun _ _ x => V (cell_at Q l x)) w t /\
    INR (length (visits k Q (past w t phi) s)) = INR (count t (counts_for first s w)).
  Proof.
    intros iff. unfold shortfall.
    rewrite count_sum, <- (Rmult_1_r (INR _)), <- sum_over_const, !(sum_over_visits first) by auto.
    split; apply sum_ext; intros u _; [|lra]. unfold indicator.
    destruct decide as [[<-%iff _] | _]; [reflexivity | lra].
  Qed.

  Lemma calm_unless_noisy first w phi t s (h := past w t phi) :
    (forall u, replays learner first w u <-> learner w u = phi) -> (t <= T)%nat ->
    depth k Q h s <> O -> ~ noisy_level first (depth k Q h s) w -> calm_row k Q (row phi) h s.
  Proof.
    intros iff Ht split quiet V unit. pose proof (confidence_ge_1 k valid_k) as large.
    destruct (count_limits k Q large h s) as [[? | low] high]; [easy|].
    pose proof (same_leaf k Q h s _ (representative_shares Q _ s)) as same%(f_equal snd).
    set (l := depth k Q h s) in *. set (centre := representative _ _ _) in same.
    change (visits k Q h centre = visits k Q h s) in same. rewrite <- same in *.
    set (error := shortfall k Q (row phi) (visits k Q h centre) l).
    destruct (some_pattern_fits (grid (d_S k) l) (fun z => error (fun y => indicator (y = z))))
      as (worst & member & fits).
    apply Rle_trans with (error worst).
    { unfold error at 1 2. rewrite !(shortfall_linear k Q (row phi)) with (V := V),
        (shortfall_linear k Q (row phi)) with (V := worst) by (intros; apply transition_law).
      apply sum_over_le. intros z Hz. fold error. rewrite (fits z Hz). specialize (unit z).
      unfold sign_of. destruct Rcase_abs; nra. }
    pose proof (side_range l). apply (noise_below_radius _ _ (side l)); try lra.
    { split; [exact low | left; exact high]. }
    destruct (shortfall_is_martingale first centre w phi t l worst iff) as [E count].
    fold h error in E, count. rewrite E, count. apply Rnot_lt_le. contradict quiet.
    exists (cell_at Q l s). split; [apply cell_in_grid|]. exists worst. split; auto.
    exists t. split; auto. fold centre.
    replace (INR (2 ^ _)) with (/ side l ^ d_S k); [lra|].
    unfold side. rewrite INR_two_power, <- pow_mult, <- pow_inv. f_equal. lra.
  Qed.

  Lemma noisy_somewhere slope w : all_lipschitz k Q P slope -> binning_is_covered k Q P ->
    ~ kernels_held k Q P slope w (learner w) ->
    exists first, (first < T)%nat /\ exists l, (l < T)%nat /\ noisy_level first (S l) w.
  Proof.
    intros smooth covered fails. apply NNPP. contradict fails. intros t phi Ht.
    apply calm_rows_hold_kernel; auto. intros s _.
    pose proof (depth_le_plays (past w t phi) s) as shallow. rewrite history_length in shallow.
    assert (plays (learner w) t phi <= t)%nat by apply count_bound.
    destruct (depth k Q (past w t phi) s) as [|l] eqn:E.
    - intros V _. rewrite E, no_shortfall_at_root by (intros; apply transition_law).
      apply Rmult_le_pos; [apply pos_INR|]. apply Rmult_le_pos; [lra | left; apply exp_pos].
    - destruct (played_has_name learner w t phi) as (first & early & iff); [lia|].
      apply (calm_unless_noisy first); auto; rewrite E; [easy|]. contradict fails.
      exists first. split; [lia|]. exists l. split; [lia | auto].
  Qed.
End ModelEvent.

Theorem kernels_are_held : lemma_D2.
Proof.
  intros X Policy k Q P slope learner s_0 valid_k smooth covered known.
  pose proof (next_state_law P learner) as law. eapply (chance_weaken _ law).
  - apply (chance_below law (horizon k)); intros first _.
    apply (chance_below law (horizon k)); intros l _.
    apply (noisy_level_is_rare k Q P learner valid_k known s_0 first l).
  - intros w. now apply noisy_somewhere.
  - pose proof (tail_pays_for_union k 2 valid_k). lra.
Qed.
