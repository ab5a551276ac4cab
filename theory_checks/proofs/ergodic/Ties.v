(** The definitions at plain numbers and lists, and tactics that compute them. *)
From PZRL Require Export ergodic.TwoStates.

Definition naturals : space := discrete nat (inhabits O).
Definition vector (l : list R) : naturals -> R := fun i => nth i l (hd 0 l).
Definition row (l : list R) : functional naturals := weighted (seq 0 (length l)) (fun i => nth i l 0).
Definition matrix (P : list (list R)) : naturals -> functional naturals := fun i => row (nth i P nil).

Definition span_of (l : list R) : R := span (vector l).
Definition tv_of (u v : list R) : R := tv (row u) (row v).
Definition evaluation_of P r i s : R := evaluation (matrix P) (vector r) i s.

(** On two states, listed as false and true. *)
Definition pair (x y : R) : two -> R := fun s => if s then y else x.
Definition gain_of q x y : R := sup (has_gain (sticky q) (pair x y) false).
Definition bias_of q x y : R :=
  sup (fun v => exists h, bias (sticky q) (coin (2 * q)) (pair x y) h /\ v = h false).
Definition distance_of q a b a' b' : R :=
  integral (coin q) (apart (fun x y => Rabs (x - y)) (pair a b) (pair a' b')).

Lemma ceil_log_is x alpha n : 0 < x -> 0 < alpha < 1 ->
  x * alpha ^ n <= 1 -> match n with O => True | S k => 1 < x * alpha ^ k end -> ceil_log x alpha = n.
Proof.
  intros Hx Ha U L. apply ceil_log_spec in U; auto. destruct n; [lia|].
  destruct (le_lt_dec (ceil_log x alpha) n) as [H|]; [apply ceil_log_spec in H; auto; lra | lia].
Qed.

(** Tries n, n + 1, and so on. *)
Ltac find_ceil_log x alpha n :=
  first [ rewrite (ceil_log_is x alpha n) by (cbn [pow]; first [exact I | lra])
        | lazymatch n with 40%nat => fail | _ => find_ceil_log x alpha (S n) end ].
Ltac ceil_logs :=
  repeat match goal with |- context [ceil_log ?x ?alpha] => find_ceil_log x alpha O end.
Ltac absolutes := unfold Rabs; repeat destruct Rcase_abs; lra.

Ltac constant := unfold L_J_weighted, L_J, m_star; ceil_logs; simpl INR; lra.
Ltac iteration := cbv -[Rplus Rmult Rdiv Ropp Rminus Rinv IZR Rle]; lra.

Lemma vector_in l i : l <> nil -> In (vector l i) l.
Proof.
  intros H. unfold vector. destruct (nth_in_or_default i l (hd 0 l)) as [| ->]; auto.
  destruct l; simpl; tauto.
Qed.

Lemma span_of_between l low high : l <> nil ->
  Exists (fun x => Exists (fun y => low <= x - y) l) l ->
  Forall (fun x => Forall (fun y => x - y <= high) l) l -> low <= span_of l <= high.
Proof.
  intros N L H.
  assert (B : forall d, (exists i j, d = vector l i - vector l j) -> d <= high).
  { intros d (i & j & ->). rewrite Forall_forall in H. specialize (H _ (vector_in l i N)).
    rewrite Forall_forall in H. now apply H, vector_in. }
  split; [|apply span_le; eauto].
  apply Exists_exists in L as (x & Hx & L). apply Exists_exists in L as (y & Hy & L).
  destruct (In_nth _ _ (hd 0 l) Hx) as (i & _ & <-). destruct (In_nth _ _ (hd 0 l) Hy) as (j & _ & <-).
  eapply Rle_trans; [exact L|]. apply sup_ge; [now exists high | now exists i, j].
Qed.

Ltac some_entry := first [lra | apply Exists_cons_hd; some_entry | apply Exists_cons_tl; some_entry].
Ltac spans :=
  apply span_of_between; [easy | some_entry | repeat (apply Forall_cons || apply Forall_nil); lra].

Lemma row_distribution l : Forall (Rle 0) l -> sum_over (seq 0 (length l)) (fun i => nth i l 0) = 1 ->
  distribution (seq 0 (length l)) (fun i => nth i l 0).
Proof.
  intros H E. split; auto. intros i. rewrite Forall_forall in H.
  destruct (nth_in_or_default i l 0) as [| ->]; auto; lra.
Qed.

Ltac variation :=
  match goal with |- context [tv_of ?u ?v] =>
    unfold tv_of, row; change (length v) with (length u); unfold naturals;
    rewrite weighted_tv; [simpl; absolutes | apply (row_distribution u) | apply (row_distribution v)]
  end; try (simpl; lra); repeat (apply Forall_cons || apply Forall_nil); lra.

Lemma gain_of_is q x y : 0 <= q <= 1/2 -> gain_of q x y = coin (2 * q) (pair x y).
Proof. intros H. apply sup_limit, (gain_is_mean (sticky_ergodic q 2 H ltac:(lra) ltac:(lra))). laws. Qed.

Lemma bias_of_is q x y : bias_of q x y = 2 * (x - coin (2 * q) (pair x y)).
Proof.
  apply sup_single; [eexists; split; [apply sticky_bias | reflexivity]|].
  intros v (h & B & ->). exact (UL_sequence _ _ _ (B false) (sticky_bias q (pair x y) false)).
Qed.

Lemma coin_integral q f : 0 <= q <= 1 -> integral (coin q) f = coin q f.
Proof.
  intros H. apply Rle_antisym.
  - apply integral_le; intros b. apply law_mono; try laws; [now apply coin_law | intros; apply Rmin_l].
  - eapply Rle_trans; [|now apply (integral_ge _ _ (Rmax (f true) (f false))), coin_integrable].
    unfold coin, capped. rewrite !Rmin_left; auto using Rmax_l, Rmax_r. lra.
Qed.

Ltac two_states :=
  unfold distance_of; rewrite ?gain_of_is, ?bias_of_is, ?coin_integral by lra;
  unfold coin, apart, pair; absolutes.
