(** What the assumptions on the unit cube give: bounds on the radius, on densities, and on C_V. *)
From PZRL Require Export model_based.Optimism model_based.Densities.

Lemma diam_range {X} (m : model X) z : 0 < cell_diam m z <= 1.
Proof. split; [apply pow_lt | apply pow_le_1]; lra. Qed.

Lemma root_of_power x n : 0 < x -> (1 <= n)%nat -> Rpower (x ^ n) (/ INR n) = x.
Proof.
  intros Hx Hn. rewrite <- Rpower_pow, Rpower_mult, Rinv_r, Rpower_1; auto. apply not_0_INR. lia.
Qed.

Definition mixing_time (k : constants) : R := INR (m_star (C_erg k) (alpha k)) / (1 - alpha k).

Section Cube.
  Context {X : space} {A : Type} {M : mdp X A} {phi : X -> A} {mu lambda : functional X}.
  Context {m : model X} {k : constants} (Cube : on_the_cube M phi mu m k lambda).

  Lemma C_eta_large : 3 + C_p k <= C_eta k.
  Proof. destruct (signs _ _ _ _ _ _ Cube) as (_ & ? & _ & ? & _). unfold C_eta. nra. Qed.

  Lemma radius_bound z : radius m (owner m z) <= C_eta k * cell_diam m z \/ 1 <= C_eta k * cell_diam m z.
  Proof.
    pose proof C_eta_large. destruct Cube as [Signs _ _ _ _ (l & Hl & Rule)]. specialize (Rule z).
    destruct (Nat.eq_dec (level m (owner m z)) 0) as [Z | Z]; [right; unfold cell_diam; rewrite Z; simpl; lra|].
    left. destruct (Rule Z) as (N & HN & R). unfold N_min in HN. pose proof (diam_range m z).
    assert (Pd : 0 < cell_diam m z ^ (d_S k + 2)) by (apply pow_lt; lra).
    pose proof (Rdiv_lt_0_compat _ _ Hl Pd).
    enough (Rpower (l / INR N) (/ INR (d_S k + 2)) <= cell_diam m z) by (unfold eta, C_eta in *; lra).
    rewrite <- (root_of_power (cell_diam m z) (d_S k + 2)) by (lra || lia). apply Rle_Rpower_l.
    - left. apply Rinv_0_lt_compat, lt_0_INR. lia.
    - split; [apply Rdiv_lt_0_compat; lra|]. apply div_le; [lra|].
      replace l with (l / cell_diam m z ^ (d_S k + 2) * cell_diam m z ^ (d_S k + 2)) at 1 by (field; lra). nra.
  Qed.

  Definition inside (z : Fine m) : X -> R := lift m (fun y => indicator (owner m y = owner m z)).

  (** A cell of level 0 is the only one. *)
  Lemma diam_span x y : cell_diam m x - cell_diam m y <= 1/2.
  Proof.
    pose proof (diam_range m y) as Dy. destruct Cube as [_ L Vol _ _ _].
    destruct (decide (owner m x = owner m y)) as [E | N]; [unfold cell_diam; rewrite E; lra|].
    assert (S : lambda (fun s => inside x s + inside y s) <= 1).
    { apply law_le; [auto | unfold inside; laws |]. intros s. unfold inside, lift, indicator.
      repeat destruct decide; try lra. congruence. }
    rewrite (law_add lambda L) in S by (unfold inside; laws). unfold inside, lift in S. rewrite !Vol in S.
    pose proof (pow_lt _ (d_S k) (proj1 Dy)). unfold cell_diam at 1 in S. unfold cell_diam at 1.
    destruct (level m (owner m x)) as [|n]; [simpl in S; rewrite pow1 in S; lra|].
    pose proof (pow_le_1 (1/2) n ltac:(lra)). simpl. lra.
  Qed.

  Context (E : ergodic (chain M phi) mu (C_erg k) (alpha k)).

  Lemma kappa_range : 0 < kappa' k <= 1.
  Proof.
    destruct Cube as [Signs L _ _ H _], E as [_ Lm _ _ _]. specialize (H (fun _ => 1)).
    rewrite (law_const mu Lm), (law_const lambda L) in H. specialize (H ltac:(laws) ltac:(intros; lra)). lra.
  Qed.

  Lemma next_state_dominated s f : observable f -> (forall x, 0 <= f x) ->
    kappa' k * chain M phi s f <= (1 + INR (d_S k) * C_p k) * mu f.
  Proof.
    intros Hf Pos. pose proof kappa_range. destruct Cube as [Signs L _ Dens Low _], E as [K _ _ _ _].
    destruct Dens as (point & Pt & Dens). destruct (Dens s) as (F & Smooth & HF).
    pose (p x := F (point x)).
    assert (Osc : forall x y, p x - p y <= INR (d_S k) * C_p k)
      by (intros x y; apply (bounded_derivatives _ _ F Smooth); apply Pt).
    assert (Hp : forall f, observable f ->
      observable (fun x => p x * f x) /\ chain M phi s f = lambda (fun x => p x * f x)) by exact HF.
    destruct (Hp (fun _ => 1) ltac:(laws)) as [O1 E1].
    rewrite (law_const (chain M phi s)) in E1 by laws. set (b := INR (d_S k) * C_p k) in *.
    assert (0 <= b) by (apply Rmult_le_pos; [apply pos_INR | tauto]).
    assert (B : forall x, p x - b <= 1) by (intros x; rewrite E1; apply law_ge; auto; intros y; specialize (Osc x y); lra).
    destruct (Hp f Hf) as [Of ->]. specialize (Low f Hf Pos).
    assert (lambda (fun x => p x * f x) <= (1 + b) * lambda f); [|nra].
    rewrite <- (law_scale lambda L) by auto. apply law_mono; try laws.
    intros x. specialize (B x). specialize (Pos x). nra.
  Qed.

  Lemma mixing_time_large : 1 <= mixing_time k.
  Proof.
    destruct E. apply le_div; [lra|]. unfold m_star. rewrite S_INR.
    pose proof (pos_INR (ceil_log (C_erg k) (alpha k))). lra.
  Qed.

  Lemma C_V_large : 6 * (C_eta k * (mixing_time k + 1)) ^ d_S k <= kappa' k * C_V k.
  Proof.
    pose proof kappa_range. pose proof C_eta_large. pose proof mixing_time_large.
    destruct (signs _ _ _ _ _ _ Cube) as (_ & _ & ? & _ & _ & Hd). destruct E as [_ _ _ Ha _].
    assert (I : 1 <= / (1 - alpha k)) by (rewrite <- (Rmult_1_l (/ _)); apply le_div; lra).
    pose proof (pos_INR (m_star (C_erg k) (alpha k))). pose proof (pos_INR (m_bar k)).
    assert (Sq : 1 <= sqrt (INR (d_S k))) by (rewrite <- sqrt_1 at 1; apply sqrt_le_1_alt, (le_INR 1), Hd).
    assert (V : (C_eta k * (mixing_time k + 1)) ^ d_S k <= inverse_volume k).
    { apply pow_incr. split; [nra|]. unfold Rdiv. rewrite (Rmult_assoc (_ * _)).
      apply Rmult_le_compat; [lra | lra | nra | unfold mixing_time, Rdiv; lra]. }
    assert (L : 6 / kappa' k * inverse_volume k <= C_V k).
    { eapply Rle_trans; [|apply Rmax_l]. set (u := 6 / _ * _). clearbody u. unfold Rdiv. nra. }
    apply (Rmult_le_compat_l (kappa' k)) in L; [|lra].
    replace (kappa' k * (6 / _ * _)) with (6 * inverse_volume k) in L by (field; lra). lra.
  Qed.

  Lemma C_V_at_least_6 : 6 <= C_V k.
  Proof.
    pose proof kappa_range. pose proof C_eta_large. pose proof mixing_time_large. pose proof C_V_large.
    destruct (signs _ _ _ _ _ _ Cube) as (_ & _ & ? & _).
    assert (1 <= (C_eta k * (mixing_time k + 1)) ^ d_S k) by (apply pow_R1_Rle; nra). nra.
  Qed.
End Cube.
