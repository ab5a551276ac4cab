(** Lemmas I.6, I.7, B.1 (i) and B.2: a kernel shrinks spans. *)
From PZRL Require Export base.Laws ergodic.Statements.

Theorem integral_difference : I_6.
Proof. intros X. apply tv_span. Qed.

Theorem kernel_difference : I_7.
Proof.
  intros X P Q c KP KQ H m s. apply tv_le; intros f Hf B. revert s.
  induction m; intros s; [simpl; lra|]. rewrite S_INR. simpl steps.
  assert (P s (fun x => steps P m x f - steps Q m x f) <= INR m * c) as A by (apply law_le; laws).
  rewrite law_sub in A by laws. specialize (H s).
  enough (P s (fun x => steps Q m x f) - Q s (fun x => steps Q m x f) <= tv (P s) (Q s)) by lra.
  apply tv_ge; try laws. intros x. apply abs_le, law_unit; laws.
Qed.

Lemma staircase_sum a m n : 0 <= a < 1 -> (1 <= m)%nat ->
  sum n (fun t => a ^ (t / m)) <= INR m / (1 - a).
Proof.
  intros Ha Hm.
  assert (E : forall q, sum (q * m) (fun t => a ^ (t / m)) = INR m * sum q (fun i => a ^ i)).
  { induction q; [simpl; lra|]. replace (S q * m)%nat with (q * m + m)%nat by lia.
    rewrite sum_split, IHq, (sum_ext m _ (fun _ => a ^ q)), sum_const; [simpl; lra|].
    intros i Hi. rewrite Nat.div_add_l, Nat.div_small by lia. f_equal; lia. }
  specialize (E n). replace (n * m)%nat with (n + (n * m - n))%nat in E by nia.
  rewrite sum_split in E.
  assert (0 <= sum (n * m - n) (fun i => a ^ ((n + i) / m))) by (apply sum_nonneg; intros; apply pow_le; lra).
  pose proof (sum_geometric n a). pose proof (pow_le a n ltac:(lra)). pose proof (pos_INR m).
  apply le_div; [lra|]. apply Rle_trans with (INR m * ((1 - a) * sum n (fun i => a ^ i))); nra.
Qed.

Section Contraction.
  Context {X : space} (P : X -> functional X).

  Lemma span_kernel (Q : X -> functional X) a f : is_kernel Q -> observable f ->
    (forall s s', tv (Q s) (Q s') <= 2 * a) -> span (fun s => Q s f) <= a * span f.
  Proof.
    intros K Hf H. apply span_le; intros x y.
    destruct (tv_bound (Q x) (Q y) f (2 * a) (span f)); try laws; lra.
  Qed.

  Lemma span_steps t f : is_kernel P -> observable f -> span (fun s => steps P t s f) <= span f.
  Proof.
    intros K Hf. rewrite <- (Rmult_1_l (span f)). apply (span_kernel (steps P t)); try laws.
    intros. rewrite Rmult_1_r. apply tv_range; laws.
  Qed.

  Lemma span_decay m a t f : is_kernel P -> (1 <= m)%nat -> 0 <= a -> observable f ->
    (forall s s', tv (steps P m s) (steps P m s') <= 2 * a) ->
    span (fun s => steps P t s f) <= a ^ (t / m) * span f.
  Proof.
    intros K Hm Ha Hf H.
    replace (steps P t) with (steps P (m * (t / m) + t mod m)) by (rewrite <- Nat.div_mod; auto; lia).
    induction (t / m)%nat as [|q IH]; [rewrite pow_O, Rmult_1_l; now apply span_steps|].
    replace (m * S q + t mod m)%nat with (m + (m * q + t mod m))%nat by lia.
    rewrite (functional_extensionality _ _ (fun s => steps_add P m _ s f)).
    eapply Rle_trans; [apply (span_kernel (steps P m) a); laws|]. simpl pow. nra.
  Qed.

  Context {mu : functional X} {C alpha : R} (E : ergodic P mu C alpha).

  Lemma near_stationary t s f : observable f ->
    Rabs (steps P t s f - mu f) <= C * span f / 2 * alpha ^ t.
  Proof.
    intros Hf. destruct E. apply abs_le.
    destruct (tv_bound (steps P t s) mu f (C * alpha ^ t) (span f)); try laws; lra.
  Qed.

  Lemma rows_close i s s' : (m_star C alpha <= i)%nat -> tv (steps P i s) (steps P i s') <= 2 * alpha.
  Proof.
    intros Hi. destruct E as [K L HC Ha H]. destruct i; [easy|].
    assert (C * alpha ^ i <= 1) by (apply ceil_log_spec; auto; unfold m_star in Hi; lia).
    apply tv_le; intros f Hf B. pose proof (span_unit f B).
    destruct (tv_bound (steps P (S i) s) mu f (C * alpha ^ S i) 2); try laws.
    destruct (tv_bound (steps P (S i) s') mu f (C * alpha ^ S i) 2); try laws. simpl pow in *. nra.
  Qed.

  Lemma ergodic_decay t f : observable f ->
    span (fun s => steps P t s f) <= alpha ^ (t / m_star C alpha) * span f.
  Proof.
    intros Hf. pose proof E as [K _ _ Ha _].
    apply span_decay; auto using rows_close; [unfold m_star; lia | lra].
  Qed.

  (** The sum over t < n of P^t f has span at most m* / (1 - alpha) times that of f. *)
  Lemma summed_differences n f x y : observable f ->
    sum n (fun t => steps P t x f) - sum n (fun t => steps P t y f)
      <= INR (m_star C alpha) / (1 - alpha) * span f.
  Proof.
    intros Hf. pose proof E as [K _ _ Ha _]. rewrite <- sum_sub.
    apply Rle_trans with (sum n (fun t => span f * alpha ^ (t / m_star C alpha))).
    - apply sum_le; intros t _. pose proof (ergodic_decay t f Hf).
      pose proof (span_ge (fun s => steps P t s f) x y ltac:(laws)). lra.
    - rewrite sum_scale, Rmult_comm. apply Rmult_le_compat_r; [now apply span_nonneg|].
      apply staircase_sum; [lra | unfold m_star; lia].
  Qed.

  Lemma ergodic_stationary : stationary P mu.
  Proof.
    intros f Hf. pose proof E as [K L _ Ha _]. destruct (some_state X) as [s].
    apply (eq_geometric _ _ (C * span (fun s => P s f) / 2 + C * span f / 2 * alpha) alpha); [lra|].
    intros n. pose proof (near_stationary n s (fun s => P s f) ltac:(laws)) as A.
    pose proof (near_stationary (S n) s f Hf) as B. rewrite steps_last in B.
    apply abs_le in A, B. apply abs_le. simpl pow in B. lra.
  Qed.

  Lemma stationary_steps nu t f : is_kernel P -> stationary P nu -> observable f ->
    nu (fun s => steps P t s f) = nu f.
  Proof. intros K St Hf. induction t; [reflexivity|]. simpl. rewrite St by laws. exact IHt. Qed.

  Lemma stationary_unique nu f : is_law nu -> stationary P nu -> observable f -> nu f = mu f.
  Proof.
    intros L St Hf. pose proof E as [K _ _ Ha _].
    apply (eq_geometric _ _ (C * span f / 2) alpha); [lra|]. intros n.
    rewrite <- (stationary_steps nu n f) by auto. apply law_near; try laws.
    intros; now apply near_stationary.
  Qed.
End Contraction.

Theorem contraction : B_1_i.
Proof. intros X P mu C alpha E. apply (rows_close P E). Qed.

Theorem summed_distances : B_2.
Proof.
  intros X P mu u v C alpha E U V. pose proof E as [K _ _ Ha _].
  set (d := fun i => tv (after P i u) (after P i v)). pose proof (tv_range u v U V) as R0.
  assert (B : forall n, sum n d <= INR (m_star C alpha) / (1 - alpha) * tv u v).
  { intros n. apply Rle_trans with (sum n (fun t => tv u v * alpha ^ (t / m_star C alpha))).
    - apply sum_le; intros t _. apply tv_le; intros f Hf F. unfold after.
      pose proof (ergodic_decay P E t f Hf). pose proof (span_unit f F).
      pose proof (pow_le alpha (t / m_star C alpha) ltac:(lra)).
      destruct (tv_bound u v (fun s => steps P t s f) (tv u v) (2 * alpha ^ (t / m_star C alpha)));
        try laws; nra.
    - rewrite sum_scale, Rmult_comm. apply Rmult_le_compat_r; [lra|].
      apply staircase_sum; [lra | unfold m_star; lia]. }
  destruct (growing_cv (fun n => sum n d)) as [total T].
  - intros n. simpl. enough (0 <= d n) by lra. apply tv_range; laws.
  - eexists. intros x [n ->]. apply B.
  - exists total. split; [exact T|]. apply (limit_le _ _ _ 0%nat T). auto.
Qed.
