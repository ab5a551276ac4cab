(** The relative value function exists; its span; Lemma B.6. *)
From PZRL Require Export ergodic.Contraction.

Lemma geometric_tail (a : nat -> R) c x : 0 <= x < 1 -> (forall t, Rabs (a t) <= c * x ^ t) ->
  forall n k, Rabs (sum (n + k) a - sum n a) <= c / (1 - x) * x ^ n.
Proof.
  intros Hx H n k. set (b := c / (1 - x)). replace c with (b * (1 - x)) in H by (unfold b; field; lra).
  assert (0 <= b) by (specialize (H O); simpl in H; pose proof (Rabs_pos (a O)); nra).
  enough (Rabs (sum (n + k) a - sum n a) <= b * x ^ n - b * x ^ (n + k))
    by (pose proof (pow_le x (n + k) ltac:(lra)); nra).
  apply abs_le. induction k; [rewrite Nat.add_0_r; lra|]. rewrite Nat.add_succ_r. simpl.
  specialize (H (n + k)%nat). apply abs_le in H. lra.
Qed.

Lemma nat_above x : exists n, x <= INR n.
Proof.
  exists (Z.to_nat (ceil x)). eapply Rle_trans; [apply ceil_spec|].
  rewrite INR_IZR_INZ. apply IZR_le. lia.
Qed.

(** If T J - b <= u T <= T J + b, then u T / T tends to J. *)
Lemma mean_limit (u : nat -> R) J b :
  (forall T, Rabs (u T - INR T * J) <= b) -> Un_cv (fun T => u T / INR T) J.
Proof.
  intros H e He. destruct (nat_above (b / e)) as [N HN]. exists (S N). intros n Hn.
  assert (b <= INR N * e) by (replace b with (b / e * e) by (field; lra); nra).
  assert (INR N < INR n) by (apply lt_INR; lia). pose proof (pos_INR N).
  specialize (H n). apply abs_le in H.
  replace (u n) with (u n / INR n * INR n) in H by (field; lra). apply Rabs_def1; nra.
Qed.

Lemma evaluation_sum {X : space} (P : X -> functional X) r i : is_kernel P -> observable r ->
  evaluation P r i = fun s => sum i (fun t => steps P t s r).
Proof.
  intros K Hr. induction i; [reflexivity|]. extensionality s. cbn [evaluation].
  rewrite IHi, (law_sum (P s) i (fun t x => steps P t x r)), (sum_split 1 i) by laws. simpl. lra.
Qed.

Section Bias.
  Context {X : space} {P : X -> functional X} {mu : functional X} {C alpha : R}.
  Context (E : ergodic P mu C alpha) (r : X -> R) (Hr : observable r).

  Let partial n s := sum n (fun t => steps P t s r - mu r).
  Let c := C * span r / 2 / (1 - alpha).

  Lemma bias_limit : exists h, bias P mu r h /\ forall n s, Rabs (h s - partial n s) <= c * alpha ^ n.
  Proof.
    assert (Ha : 0 <= alpha < 1) by (destruct E; lra).
    pose (L := fun s => geometric_limit (fun n => partial n s) c alpha Ha
                 (geometric_tail _ _ _ Ha (fun t => near_stationary P E t s r Hr))).
    exists (fun s => proj1_sig (L s)). split; [intros s | intros n s]; apply (proj2_sig (L s)).
  Qed.

  Lemma bias_facts h : bias P mu r h ->
    observable h /\ poisson P r (mu r) h /\ mu h = 0 /\ span h <= C * span r / (1 - alpha) /\
    span h <= INR (m_star C alpha) / (1 - alpha) * span r.
  Proof.
    intros B. pose proof E as [K L HC Ha _]. destruct bias_limit as (g & G & N).
    replace g with h in N by (extensionality s; exact (UL_sequence _ _ _ (B s) (G s))). clear g G.
    assert (Op : forall n, observable (partial n)).
    { intros n. apply (observable_sum n (fun t s => steps P t s r - mu r)). laws. }
    assert (Oh : observable h).
    { apply observable_limit; intros e He. destruct (geometric_small c alpha e) as [n Hn]; [lra..|].
      exists (partial n). split; auto. intros s. specialize (N n s). specialize (Hn n (le_n n)). lra. }
    assert (Mean : forall nu n, is_law nu ->
              nu (partial n) = sum n (fun t => nu (fun s => steps P t s r) - mu r)).
    { intros nu n Ln. unfold partial. rewrite (law_sum nu n (fun t s => steps P t s r - mu r)) by laws.
      apply sum_ext; intros. rewrite law_sub, (law_const nu Ln) by laws. reflexivity. }
    repeat split; auto.
    - intros s. apply (eq_geometric _ _ (c * alpha + c) alpha); [lra|]. intros n.
      pose proof (law_close (P s) h (partial n) _ ltac:(laws) Oh (Op n) (N n)) as A.
      specialize (N (S n) s). unfold partial in N. rewrite (sum_split 1 n) in N. rewrite Mean in A by laws.
      simpl in N. apply abs_le in A, N. apply abs_le. lra.
    - apply (eq_geometric _ _ c alpha); [lra|]. intros n.
      replace 0 with (mu (partial n)); [apply law_close; auto|].
      rewrite Mean, (sum_ext n _ (fun _ => 0)), sum_const; auto; [lra|].
      intros. rewrite (stationary_steps P); auto; [lra | exact (ergodic_stationary P E)].
    - apply span_le; intros x y. pose proof (N O x) as U. pose proof (N O y) as V.
      unfold partial, c in U, V. simpl in U, V. apply abs_le in U, V. unfold Rdiv in *. lra.
    - apply span_le; intros x y. apply (limit_le _ _ _ O (CV_minus _ _ _ _ (B x) (B y))).
      intros n _. rewrite !sum_sub. pose proof (summed_differences P E n r x y Hr). lra.
  Qed.

  Lemma bias_exists :
    exists h, observable h /\ poisson P r (mu r) h /\ span h <= C * span r / (1 - alpha).
  Proof. destruct bias_limit as (h & B & _). exists h. pose proof (bias_facts h B). tauto. Qed.

  Lemma bias_by_contraction : exists h,
    observable h /\ poisson P r (mu r) h /\ span h <= INR (m_star C alpha) / (1 - alpha) * span r.
  Proof. destruct bias_limit as (h & B & _). exists h. pose proof (bias_facts h B). tauto. Qed.

  Lemma summed_rewards T s : Rabs (sum T (fun t => steps P t s r) - INR T * mu r) <= c.
  Proof.
    assert (Ha : 0 <= alpha < 1) by (destruct E; lra).
    pose proof (geometric_tail _ _ _ Ha (fun t => near_stationary P E t s r Hr) O T) as H.
    simpl in H. now rewrite sum_sub, sum_const, Rminus_0_r, Rmult_1_r in H.
  Qed.

  Lemma gain_is_mean s : has_gain P r s (mu r).
  Proof. apply (mean_limit _ _ c). intros; apply summed_rewards. Qed.
End Bias.

Theorem stationary_law_holds : stationary_law.
Proof.
  intros X P mu C alpha E. split; [exact (ergodic_stationary P E)|].
  split; [exact (stationary_unique P E) | intros; now apply (gain_is_mean E)].
Qed.

Theorem series_solves_poisson : bias_formula_corrected.
Proof.
  intros X A M phi mu C alpha [Hr E] P r. destruct (bias_limit E _ Hr) as (h & B & _).
  destruct (bias_facts E _ Hr h B) as (Oh & Ph & Mh & _). exists h. repeat split; auto.
  intros g Og Pg s. pose proof E as [K L _ Ha _]. fold P r in Ph, K, E.
  set (f := fun s => g s - h s). assert (Of : observable f) by (unfold f; laws).
  assert (H : forall n s, steps P n s f = f s).
  { induction n; intros x; [reflexivity|]. simpl. rewrite (law_ext (P x) _ _ IHn). unfold f.
    rewrite law_sub by laws. specialize (Ph x). specialize (Pg x). lra. }
  assert (F : f s = mu f).
  { apply (eq_geometric _ _ (C * span f / 2) alpha); [lra|]. intros n. rewrite <- (H n s).
    now apply near_stationary. }
  unfold f in F. rewrite law_sub in F by laws. lra.
Qed.

Lemma earned_span {X A} (M : mdp X A) phi : span (earned M phi) <= reward_span M.
Proof.
  apply span_le; intros x y. apply sup_ge; [|now exists (x, phi x), (y, phi y)].
  exists 1. intros d ([s a] & [s' a'] & ->). simpl.
  pose proof (reward_range _ _ M s a). pose proof (reward_range _ _ M s' a'). lra.
Qed.

Lemma series_opp a b l : series a l -> (forall t, b t = - a t) -> series b (- l).
Proof.
  intros H E. apply (Un_cv_ext (opp_seq (fun n => sum n a))); [|now apply CV_opp].
  unfold opp_seq. induction n; simpl; [|rewrite E]; lra.
Qed.

Theorem bias_span_corrected : B_4_corrected.
Proof.
  assert (G : bias_span 1 (@bias)).
  { intros X A M phi mu C alpha h [Hr E] B. destruct (bias_facts E _ Hr h B) as (_ & _ & _ & H & _).
    destruct E. pose proof (earned_span M phi). eapply Rle_trans; [exact H|]. rewrite Rmult_1_l.
    apply Rmult_le_compat_r; [left; apply Rinv_0_lt_compat; lra | nra]. }
  split; [|exact G]. intros X A M phi mu C alpha h HE B.
  assert (B' : bias (chain M phi) mu (earned M phi) (fun s => - h s))
    by (intros s; apply (series_opp _ _ _ (B s)); intros; lra).
  specialize (G _ _ _ _ _ _ _ _ HE B'). destruct HE as [Hr E].
  destruct (bias_facts E _ Hr _ B') as [O _]. apply span_le; intros x y.
  pose proof (span_ge _ y x O). lra.
Qed.

Theorem evaluation_span : B_6.
Proof.
  intros X A M phi mu C alpha i [Hr E]. pose proof E as [K _ _ Ha _].
  rewrite evaluation_sum by auto. apply span_le; intros x y.
  eapply Rle_trans; [now apply (summed_differences _ E)|].
  pose proof (earned_span M phi). pose proof (span_nonneg _ Hr). pose proof (pos_INR (m_star C alpha)).
  set (m := INR _) in *. apply le_div; [lra|].
  replace (m / _ * _ * _) with (span (earned M phi) * m * 1) by (field; lra).
  apply Rmult_le_compat; nra.
Qed.
