(** The definitions at plain numbers and lists, and tactics that compute them. *)
From PZRL Require Export ergodic.Ties model_based.TwoCells.

(** The constants in the order of their record. *)
Definition at_ {T} (f : constants -> T) L_r L_p C alpha C_p kappa d L_phi : T :=
  f (Build_constants L_r L_p C alpha C_p kappa d L_phi).
Definition C_eta_at := at_ C_eta.
Definition m_bar_at := at_ m_bar.
Definition C_V_at := at_ C_V.
Definition C_ub_at := at_ C_ub.
Definition c_diam_at := at_ c_diam.
Definition C_V_unclipped_at := at_ C_V_unclipped.
Definition C_ub_unclipped_at := at_ C_ub_unclipped.
Definition N_min_at d level log_term := at_ N_min 0 0 0 0 0 0 d 0 log_term ((1/2) ^ level).

(** With a logarithmic term of N x^(d + 2), so that the root is x. *)
Definition eta_at L_p C_p d L_phi level N x :=
  at_ eta 0 L_p 0 0 C_p 0 d L_phi (INR N * x ^ (d + 2)) ((1/2) ^ level) N.

Lemma root_is y n x : 0 < x -> (1 <= n)%nat -> y = x ^ n -> Rpower y (/ INR n) = x.
Proof. intros Hx Hn ->. now apply root_of_power. Qed.

Lemma sqrt_4 : sqrt (INR 4) = 2.
Proof. replace (INR 4) with (2 * 2) by (simpl; lra). apply sqrt_square. lra. Qed.

Ltac expand :=
  cbv beta iota delta [C_eta_at m_bar_at C_V_at C_ub_at c_diam_at C_V_unclipped_at C_ub_unclipped_at N_min_at
    eta_at at_ C_ub_unclipped C_V_unclipped c_diam C_ub C_V m_bar inverse_volume C_eta N_min eta m_star
    L_r L_p C_erg alpha C_p kappa' d_S L_phi] zeta.

(** For d_S = 1 or 4, and alpha = 2^(-m* ). *)
Ltac span_constant :=
  expand; rewrite ?sqrt_4; change (sqrt (INR 1)) with (sqrt 1); rewrite ?sqrt_1;
  try match goal with |- context [S (ceil_log ?x ?a)] => find_ceil_log x a O end;
  try rewrite (root_is _ _ (1/2)) by (simpl; lra || lia);
  rewrite ?INR_IZR_INZ; cbn [Z.of_nat Pos.of_succ_nat Pos.succ]; ceil_logs;
  rewrite ?INR_IZR_INZ; cbn [Z.of_nat Pos.of_succ_nat Pos.succ pow Nat.add];
  unfold Rmax; try destruct Rle_dec; lra.

Ltac radius_value :=
  match goal with |- context [eta_at _ _ _ _ _ _ ?x] =>
    expand; rewrite (root_is _ _ x) by (simpl; lra || lia); simpl; lra
  end.

(** One step of the iteration on two cells, where the better one has the estimate p. *)
Definition inner_max_at (p eta low high : R) : R :=
  inner_max (true :: false :: nil) (pair (1 - p) p) eta (pair low high).

Lemma inner_max_at_is p eta low high : 0 <= p <= 1 -> 0 < eta -> low <= high ->
  inner_max_at p eta low high = low + Rmin 1 (p + eta / 2) * (high - low).
Proof.
  intros Hp He H. set (q := Rmin _ _).
  assert (Q : p <= q <= 1 /\ q <= p + eta / 2) by (unfold q, Rmin; destruct Rle_dec; lra).
  apply Rle_antisym.
  - apply inner_max_le; [split; [intros []|]; simpl; lra | auto |]. intros theta [P E] B.
    unfold l1, weighted in *. simpl in *. pose proof (P false).
    assert (theta true <= q) by (apply Rmin_glb; revert B; unfold Rabs; repeat destruct Rcase_abs; lra).
    replace (theta false) with (1 - theta true) by lra. nra.
  - eapply Rle_trans; [|apply inner_max_ge with (theta := pair (1 - q) q)].
    + unfold weighted. simpl. lra.
    + intros []; simpl; auto.
    + split; [intros []|]; simpl; lra.
    + unfold l1. simpl. absolutes.
Qed.

(** Two cells of levels 1 and 3, with radii 1/2 and 1/4, that lead to the second by the estimates
    with chances 1/4 and 1/2. *)
Definition uneven : model two.
Proof.
  refine (Build_model two bool bool (true :: false :: nil) (fun s => s) (fun z => z) (fun z => z)
            (fun a => if a then 3 else 1)%nat (fun a => pair (1 - pair (1/4) (1/2) a) (pair (1/4) (1/2) a))
            (pair (1/2) (1/4)) (cells_once _ halves) (cells_all _ halves) _ _ _ _); try (intros; laws).
  - intros []; (split; [intros []|]); simpl; lra.
  - intros []; simpl; lra.
Defined.

Definition r_tilde_at (r L_phi L_r : R) : R := optimistic_reward uneven (fun _ => r) L_phi L_r false.
Definition r_clipped_at (L_phi L_r : R) : R :=
  at_ (r_clipped example (always true) uneven) L_r 0 0 0 0 0 O L_phi false.
Definition diam_b_at (q : R) : R := diam_b uneven (coin q).
Definition iterate_at (low high : R) (i : nat) : R := iterate uneven (pair low high) i false.
Definition limit_at (low high : R) : R := sup (has_limit uneven (pair low high)).

Lemma uneven_best (V : two -> R) z : V false <= V true ->
  best uneven V z = V false + pair (1/2) (5/8) z * (V true - V false).
Proof.
  intros H. change (best uneven V z) with (inner_max_at (pair (1/4) (1/2) z) (pair (1/2) (1/4) z) (V false) (V true)).
  rewrite inner_max_at_is, Rmin_right; destruct z; simpl; lra.
Qed.

Lemma uneven_iterate low high i z : low <= high ->
  iterate uneven (pair low high) i z =
  INR i * (low + 4/7 * (high - low)) + pair (-32/49) (24/49) z * (high - low) * (1 - (1/8) ^ i).
Proof.
  intros H. revert z. induction i; intros z; [simpl; lra|]. cbn [iterate].
  pose proof (pow_le_1 (1/8) i ltac:(lra)).
  rewrite uneven_best, S_INR; rewrite !IHi; destruct z; simpl; nra.
Qed.

Lemma limit_at_is low high : low <= high -> limit_at low high = low + 4/7 * (high - low).
Proof.
  intros H. enough (L : has_limit uneven (pair low high) (low + 4/7 * (high - low))).
  { apply sup_single; auto. intros g G. exact (UL_sequence _ _ _ (G false) (L false)). }
  intros z e He. destruct (geometric_small (high - low) (1/8) e) as [N HN]; [lra..|].
  exists N. intros n Hn. specialize (HN n Hn). pose proof (pow_le (1/8) n ltac:(lra)).
  rewrite !uneven_iterate, S_INR by auto. apply Rabs_def1; destruct z; simpl; nra.
Qed.

Ltac two_cells :=
  unfold iterate_at; rewrite ?inner_max_at_is, ?limit_at_is, ?uneven_iterate by lra;
  unfold r_clipped_at, at_, r_clipped, r_tilde, earned, r_tilde_at, optimistic_reward;
  unfold diam_b_at, diam_b, coin, cell_diam, Rmin; simpl;
  try destruct Rle_dec; lra.
