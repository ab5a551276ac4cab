(** On one path, the error of an estimated row has three parts: binning, the drift of the true row
    over the visited cells, and noise. Here the first two are bounded. *)
From PZRL Require Export mb_regret.Tree mb_regret.Binning.

Lemma sum_over_sub {T} (l : list T) a b :
  sum_over l (fun x => a x - b x) = sum_over l a - sum_over l b.
Proof. induction l; simpl; lra. Qed.

(** Signs that turn each term of a sum into its absolute value. *)
Definition sign_of (x : R) : R := if Rcase_abs x then -1 else 1.

Lemma sign_of_spec x : -1 <= sign_of x <= 1 /\ Rabs x = sign_of x * x.
Proof. unfold sign_of, Rabs. destruct Rcase_abs; lra. Qed.

Section Rows.
  Context {X : space} (k : mb_inputs) (Q : cube X (d_S k)) (row : X -> functional X).
  Hypothesis row_law : forall s, is_law (row s).
  Notation N h s := (INR (length (visits k Q h s))).

  (** How far V, at the cells of the next states, falls short of its mean. *)
  Definition shortfall (seen : history X) (l : nat) (V : list nat -> R) : R :=
    sum_over seen (fun v => row (fst v) (fun s => V (cell_at Q l s)) - V (cell_at Q l (snd v))).

  Lemma shortfall_linear seen l V : shortfall seen l V =
    sum_over (grid (d_S k) l) (fun z => V z * shortfall seen l (fun y => indicator (y = z))).
  Proof.
    unfold shortfall. induction seen as [|v seen IH]; cbn [sum_over].
    - rewrite (sum_over_ext _ _ (fun _ => 0)), sum_over_const; intros; lra.
    - rewrite IH, law_by_cell, <- (by_cell Q l V) by auto.
      clear. induction (grid (d_S k) l); simpl; lra.
  Qed.

  Lemma no_shortfall_at_root seen V : shortfall seen 0 V = 0.
  Proof.
    unfold shortfall. rewrite (sum_over_ext _ _ (fun _ => 0)), sum_over_const; [lra|]. intros v _.
    rewrite (law_ext _ _ (fun _ => V (cell_at Q 0 (snd v)))), law_const; [lra | auto |].
    intros s. f_equal. apply one_root.
  Qed.

  (** Each counted visit shared the cell that was then active with s. *)
  Lemma row_drift c h s f : 0 <= c ->
    (forall s', tv (row s) (row s') <= c * state_distance Q s s') ->
    observable f -> (forall x, Rabs (f x) <= 1) ->
    N h s * row s f
    <= sum_over (visits k Q h s) (fun v => row (fst v) f) + c * visited_diameters k Q h s.
  Proof.
    intros sign smooth Hf unit. induction h as [|v h IH]; [simpl; lra|]. cbn [visited_diameters].
    destruct (one_visit k Q v h s) as [(away & _ & ->) | (here & -> & _)].
    - rewrite indicator_false by auto. lra.
    - rewrite indicator_true by auto. cbn [length sum_over]. rewrite S_INR. unfold leaf_diam.
      pose proof (tv_ge _ _ f (row_law s) (row_law (fst v)) Hf unit). specialize (smooth (fst v)).
      pose proof (Rmult_le_compat_l c _ _ sign (same_cell_near Q _ _ _ (eq_sym here))). lra.
  Qed.

  (** The estimate gives V the mean, over the visits, of its average on the next state's cell. *)
  Lemma estimated_mean h s j V (l := depth k Q h s) :
    visits k Q h s <> nil -> finest k Q h = (j + l)%nat ->
    sum_over (fine_cells k Q h) (fun z => V z * estimated_row k Q h s z) =
    / N h s * sum_over (visits k Q h s) (fun v => cell_mean (d_S k) j l V (cell_at Q l (snd v))).
  Proof.
    intros some fine. unfold estimated_row, fine_cells, cell_mean, same_cell. fold l.
    rewrite fine, Nat.add_sub, sum_over_scale, sum_over_swap, <- !sum_over_scale.
    apply sum_over_ext. intros z Hz.
    rewrite sum_over_scale, (cell_ancestor Q j l (representative _ _ _)), representative_inside
      by auto.
    destruct (visits k Q h s); [easy | unfold Rdiv; ring].
  Qed.

  (** The L1 distance is attained on some V. *)
  Lemma row_error_attained h s (L := finest k Q h) : exists V, within_1 V /\
    l1 (fine_cells k Q h) (fun z => row s (fun s' => indicator (cell_at Q L s' = z)))
       (estimated_row k Q h s)
    = row s (fun s' => V (cell_at Q L s'))
      - sum_over (fine_cells k Q h) (fun z => V z * estimated_row k Q h s z).
  Proof.
    pose (V z :=
      sign_of (row s (fun s' => indicator (cell_at Q L s' = z)) - estimated_row k Q h s z)).
    exists V. split; [intros z; apply sign_of_spec|]. rewrite law_by_cell by auto.
    unfold l1, fine_cells. fold L. induction (grid (d_S k) L) as [|z rest IH]; simpl; [lra|].
    rewrite IH, (proj2 (sign_of_spec _)). fold (V z). lra.
  Qed.

  Lemma row_error_at_most_2 h s V : within_1 V ->
    row s (fun s' => V (cell_at Q (finest k Q h) s'))
    - sum_over (fine_cells k Q h) (fun z => V z * estimated_row k Q h s z) <= 2.
  Proof.
    intros unit. destruct (estimated_row_distribution k Q h s) as [signs total].
    pose proof (law_le _ _ 1 (row_law s) (of_cell_observable Q (finest k Q h) V)
      (fun _ => proj2 (unit _))).
    enough (-1 * sum_over (fine_cells k Q h) (estimated_row k Q h s)
            <= sum_over (fine_cells k Q h) (fun z => V z * estimated_row k Q h s z)) by lra.
    rewrite <- sum_over_scale. apply sum_over_le. intros z _. apply Rmult_le_compat_r, unit. auto.
  Qed.

  (** The noise in s's row is at most the first term of eta. *)
  Definition calm_row (h : history X) (s : X) : Prop := forall V, within_1 V ->
    shortfall (visits k Q h s) (depth k Q h s) V
    <= N h s * (3 * Rpower (confidence k / N h s) (/ INR (d_S k + 2))).
End Rows.

Section Policy.
  Context {X : space} {Policy : Type} (k : mb_inputs) (Q : cube X (d_S k)).
  Variables (P : problem X Policy (C_mix k) (alpha_mix k)) (slope : Policy -> R) (phi : Policy).
  Hypotheses (valid_k : valid_mb k) (smooth : all_lipschitz k Q P slope).
  Hypothesis covered : binning_is_covered k Q P.
  Notation row := (chain (mdp_of P) (act P phi)).

  Lemma rows_are_lipschitz : 0 <= (1 + slope phi) * L_p k /\
    forall s s', tv (row s) (row s') <= (1 + slope phi) * L_p k * state_distance Q s s'.
  Proof.
    destruct smooth as (rho_A & mdp & policies), (policies phi) as [? acts].
    destruct (mb_signs k valid_k) as (_ & ? & _). split; [nra|]. intros s s'.
    eapply Rle_trans; [apply mdp|]. specialize (acts s s'). nra.
  Qed.

  Lemma calm_rows_hold_kernel h :
    (forall s, visits k Q h s <> nil -> calm_row k Q row h s) -> holds_kernel k Q h (slope phi) row.
  Proof.
    intros calm s. assert (law : forall s, is_law (row s)) by (intros; apply transition_law).
    destruct (row_error_attained k Q row law h s) as (V & unit & ->). unfold row_radius.
    destruct (visits k Q h s) eqn:E; [now apply row_error_at_most_2|].
    assert (some : visits k Q h s <> nil) by now rewrite E.
    assert (0 < INR (length (visits k Q h s))) by (rewrite E; apply lt_0_INR; simpl; lia).
    rewrite <- E. clear E. destruct (mb_signs k valid_k) as (_ & _ & sign & _ & _ & dimension).
    pose proof (eq_sym (Nat.sub_add _ _ (depth_le_finest k Q h s))) as fine.
    set (j := (_ - _)%nat) in fine. rewrite (estimated_mean k Q h s j V some fine), fine.
    pose proof (binning_error k Q P sign covered phi s j (depth k Q h s) V unit) as binning.
    pose proof (cell_mean_range (d_S k) j (depth k Q h s) V unit) as means.
    set (m := cell_mean _ _ _ V) in *. destruct rows_are_lipschitz as [positive rows].
    pose proof (row_drift k Q row law _ h s _ positive (rows s) (of_cell_observable Q _ m)
      (fun x => proj2 (abs_le _ 1) (means (cell_at Q (depth k Q h s) x)))) as drift.
    pose proof (mean_visited_diameter X k Q h s (confidence_ge_1 k valid_k) dimension) as H1.
    apply (Rmult_le_compat_l _ _ _ positive) in H1.
    pose proof (calm s some m means) as noise. unfold shortfall in noise.
    rewrite sum_over_sub in noise. unfold eta, leaf_diam in *. cbn [with_slope d_S L_phi L_p C_p].
    set (N := INR (length _)) in *. apply (Rmult_le_reg_l N); auto.
    rewrite Rmult_minus_distr_l, <- Rmult_assoc, Rinv_r by lra.
    apply (Rmult_le_compat_l N) in binning; lra.
  Qed.
End Policy.
