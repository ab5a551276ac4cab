(** Lemma A.6 and Corollary A.9.

    The limit of the iteration is the stationary mean of the reward plus that of the excess: what
    the best kernel of the set adds to the next value. On the good event the excess is not negative. *)
From PZRL Require Export model_based.Convergence.

Section Excess.
  Context {X : space} (m : model X).

  Definition lift (V : Fine m -> R) : X -> R := fun s => V (fine_of m s).

  Lemma lift_observable V : observable (lift V).
  Proof. apply cells_measurable. Qed.
  Hint Resolve lift_observable : laws.

  Lemma binned nu : is_law nu ->
    let mass := fun z => nu (fun s => indicator (fine_of m s = z)) in
    distribution (cells m) mass /\ forall V, nu (lift V) = weighted (cells m) mass V.
  Proof.
    intros L mass.
    destruct (finite_law (some_cell m) (cells m) (fun V => nu (lift V))) as (w & D & E); try laws.
    - split; intros.
      + apply (law_const nu L c).
      + apply (law_add nu L (lift f) (lift g)); laws.
      + apply (law_scale nu L c (lift f)); laws.
      + apply (law_positive nu L); [laws | intros s; apply H0].
    - replace mass with w; [auto|]. extensionality z.
      rewrite <- (sum_at (cells m) z w) by laws. symmetry. exact (E (fun y => indicator (y = z))).
  Qed.

  Context (P : X -> functional X) (K : is_kernel P) (G : model_event m P).

  Definition excess (h : Fine m -> R) : X -> R := fun s => lift (best m h) s - P s (lift h).

  Lemma excess_observable h : observable (excess h).
  Proof. unfold excess. laws. Qed.

  Lemma excess_nonneg h s : 0 <= excess h s.
  Proof.
    destruct (binned (P s)) as [D E]; [laws|]. unfold excess. rewrite E.
    enough (weighted (cells m) (fun z => P s (fun x => indicator (fine_of m x = z))) h <= lift (best m h) s) by lra.
    apply inner_max_ge; [laws | exact D | apply G].
  Qed.

  (** A kernel of the set is within two radii of the truth, and never further than 2. *)
  Lemma excess_le h S c s : (forall x y, h x - h y <= S) ->
    radius m (owner m (fine_of m s)) <= c \/ 1 <= c -> excess h s <= c * S.
  Proof.
    intros H Hc. destruct (binned (P s)) as [D E]; [laws|]. specialize (G s). cbv zeta in G.
    set (mass := fun z => P s _) in *. unfold excess. rewrite E.
    enough (lift (best m h) s <= weighted (cells m) mass h + c * S) by lra.
    apply inner_max_le; try laws. intros theta Dt B. set (F := discrete (Fine m) (some_cell m)).
    pose proof (@weighted_law F _ _ Dt) as L1. pose proof (@weighted_law F _ _ D) as L2.
    destruct (@tv_bound F _ _ h (2 * c) S L1 L2) as [_ Q]; [| | | simpl in Q; lra].
    - apply (finite_bounded (cells m)); laws.
    - destruct Hc; [|pose proof (tv_range _ _ L1 L2); lra]. unfold F. rewrite weighted_tv by auto.
      eapply Rle_trans with (l1 (cells m) theta _ + l1 (cells m) mass (estimate m (owner m (fine_of m s))));
        [|apply Rle_trans with (c + c); [apply Rplus_le_compat; [eapply Rle_trans; [exact B|]|]|]; lra].
      unfold l1. termwise. intros z _. simpl. unfold Rabs. repeat destruct Rcase_abs; lra.
    - now apply (@span_le F).
  Qed.

  Lemma limit_is_mean mu C alpha w g h :
    ergodic P mu C alpha -> optimal m w g h -> g = mu (lift w) + mu (excess h).
  Proof.
    intros E Opt. pose proof E as [_ L _ _ _]. unfold excess. rewrite law_sub, (ergodic_stationary P E) by laws.
    pose proof (law_ext mu (fun s => g + lift h s) (fun s => lift w s + lift (best m h) s) (fun s => Opt _)) as Q.
    rewrite !(law_add mu L), (law_const mu L) in Q by laws. lra.
  Qed.

  Lemma limit_above_mean mu C alpha w :
    ergodic P mu C alpha -> exists g, has_limit m w g /\ mu (lift w) <= g.
  Proof.
    intros E. destruct (solution_exists m w) as (g & h & Lim & Opt). exists g. split; auto.
    rewrite (limit_is_mean _ _ _ _ _ _ E Opt). destruct E.
    enough (0 <= mu (excess h)) by lra. apply law_ge; auto using excess_observable, excess_nonneg.
  Qed.
End Excess.
#[global] Hint Resolve lift_observable excess_observable : laws.

Lemma bonus_covers {X A} {M : mdp X A} {phi m k rho_S rho_A} s :
  lipschitz_in_cells M phi m k rho_S rho_A ->
  earned M phi s <= lift m (r_tilde M phi m k) s
                 <= earned M phi s + 2 * (1 + L_phi k) * L_r k * lift m (cell_diam m) s.
Proof.
  intros (Lr & Lphi & H). set (c := centre m (fine_of m s)).
  destruct (H s c) as (D & Ph & Rw); [symmetry; apply centre_inside|].
  specialize (Rw (phi s) (phi c)). apply abs_le in Rw.
  assert (rho_S s c + rho_A (phi s) (phi c) <= (1 + L_phi k) * cell_diam m (fine_of m s)) by nra.
  unfold lift, r_tilde, optimistic_reward, earned. fold c. nra.
Qed.

Theorem index_is_optimistic : A_6.
Proof.
  intros X A M phi mu m k rho_S rho_A [E G] Cells Met Lp Lr w Hw.
  pose proof E as [Or F]. pose proof F as [K L _ Ha _].
  destruct (limit_above_mean m _ K G _ _ _ w F) as (g & Lim & Hg).
  assert (Own : mu (earned M phi) <= mu (lift m w)).
  { apply law_mono; try laws. intros s.
    destruct Hw as [-> | ->]; [|apply Rmin_glb; [|apply reward_range]]; apply (bonus_covers s Cells). }
  exists g. split; auto. intros phi' mu' E'. eexists. split; [exact (policy_gain E')|]. split.
  - intros Ball. pose proof (gains_within Lp E' E _ _ Lr Ball) as B. apply abs_le in B. lra.
  - intros nu kappa Ln Hk D' D I Ball. destruct (some_state X) as [s].
    destruct (gain_lipschitz_weighted _ _ _ _ _ _ _ _ _ _ _ _ Met Lr Lp E' E nu kappa Ln Hk D' D I)
      as (J' & J & G' & G0 & B).
    rewrite (UL_sequence _ _ _ (G' s) (policy_gain E' s)), (UL_sequence _ _ _ (G0 s) (policy_gain E s)) in B.
    apply abs_le in B. pose proof (L_J_nonneg _ _ (C_erg k) _ (proj1 Lr) (proj1 Lp) (proj2 Ha)) as Pos.
    apply (Rmult_le_compat_l (L_J_weighted (L_r k) (L_p k) (C_erg k) (alpha k) kappa)) in Ball;
      [lra | apply Rmult_le_pos; lra].
Qed.

Theorem diameter_is_optimistic : A_9.
Proof.
  intros X A M phi mu m k [[_ E] G]. pose proof E as [K _ _ _ _].
  exact (limit_above_mean m _ K G _ _ _ (cell_diam m) E).
Qed.
