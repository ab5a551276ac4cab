(** The definitions at plain numbers, and tactics that compute them. *)
From PZRL Require Import model_free.Enclosures model_based.Ties mb_regret.Geometry.
From PZRL Require Import mb_regret.Theorem45.

Section Flat.
  Variables (L_r L_p C alpha C_p kappa : R) (d : nat) (L_phi L_J c_d : R) (T : nat) (delta : R).
  Let k := Build_mb_inputs (Build_inputs C alpha c_d L_J T delta)
    (Build_constants L_r L_p C alpha C_p kappa d L_phi) 0 false.

  Definition c_z_b_of := c_z_b k.
  Definition tolerance_of := least_diam k / C_ub k.
  Definition corrected_bound_of d_z c_z1 c_z2 := mb_regret_bound k d_z c_z1 c_z2 1 0.
End Flat.

Definition N_max_of d level c_d T delta :=
  N_max (Build_mb_inputs (Build_inputs 0 0 c_d 0 T delta) (Build_constants 0 0 0 0 0 0 d 0) 0 false)
    level.

Lemma C_ub_of_the_ties : C_ub (Build_constants 3 (1/2) 2 (1/4) 2 (1/2) 1 3) = 6219 / 2.
Proof. apply Rle_antisym; span_constant. Qed.

(** Enclosures take only numbers that are not negative, so this root is taken of the inverse. *)
Lemma small_root a b n : 0 < a <= b -> 0 < n ->
  Rmin 1 (exp (/ n * ln (a / b))) = 1 / exp (ln (b / a) / n).
Proof.
  intros range positive. pose proof (ln_mono a b). pose proof (Rinv_0_lt_compat n positive).
  rewrite !ln_quotient, Rmin_right by (lra || (rewrite <- exp_0; apply exp_le; nra)).
  unfold Rdiv. rewrite Rmult_1_l, <- exp_Ropp. f_equal. ring.
Qed.

Lemma in_range a b : 1 <= a <= b -> 0 < a <= b.
Proof. lra. Qed.

Ltac mb_formula :=
  cbv [c_z_b_of tolerance_of corrected_bound_of N_max_of mb_regret_bound mb_suboptimality_bound
       mb_active_bound d_eff_b c_plays c_z_b least_diam N_max side mixing confidence exp2 Rpower
       common assumed C_mix alpha_mix c_d L_gain horizon delta kappa' d_S];
  rewrite ?C_ub_of_the_ties; cbn [Nat.add Nat.mul];
  rewrite ?small_root by first [apply in_range; evaluate | apply lt_0_INR; lia];
  first [evaluate | lra].

Ltac find_index l t i :=
  first [ rewrite (index_at_is l i t) by (unfold in_interval; simpl; intuition (lia || lra))
        | lazymatch i with S ?j => find_index l t j end ].

Ltac on_the_grid :=
  try lazymatch goal with |- context [index_at ?l ?t] => find_index l t 7%nat end;
  unfold midpoint, side; simpl; lra.
