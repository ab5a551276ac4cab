(** Real numbers between two rationals. A rational is known exactly, which decides a tie. *)
From PZRL Require Export runs.Worlds probability.CountingFacts.
From PZRL Require Import model_free.Enclosures.

(** [None] says nothing. *)
Definition range : Type := option (Q * Q).

Definition within (r : range) (x : R) : Prop :=
  match r with Some (a, b) => Q2R a <= x <= Q2R b | None => True end.

Definition exactly (q : Q) : range := Some (q, q).

Definition surely_le (r s : range) : bool :=
  match r, s with Some (_, b), Some (c, _) => Qle_bool b c | _, _ => false end.

Definition surely_lt (r s : range) : bool :=
  match r, s with Some (_, b), Some (c, _) => negb (Qle_bool c b) | _, _ => false end.

(** The image under a function that grows with both arguments. *)
Definition monotone (f : Q -> Q -> Q) (r s : range) : range :=
  match r, s with Some (a, b), Some (c, d) => Some (f a c, f b d) | _, _ => None end.

(** The least range that holds all of these. *)
Fixpoint hull (rs : list range) : range :=
  match rs with
  | [] => None
  | [r] => r
  | r :: rest => match r, hull rest with
                 | Some (a, b), Some (c, d) => Some (if Qle_bool a c then a else c, larger b d)
                 | _, _ => None
                 end
  end.

(** Addition that keeps a common denominator, so that long sums stay small. *)
Definition qadd (a b : Q) : Q :=
  if (Qden a =? Qden b)%positive then Qmake (Qnum a + Qnum b) (Qden a) else (a + b)%Q.

Definition of_count (n : nat) : Q := inject_Z (Z.of_nat n).

Definition of_interval (i : interval) : range :=
  match i with Some (a, b) => Some (a # Z.to_pos scale, b # Z.to_pos scale)%Q | None => None end.

Definition to_interval (q : Q) : interval := divide (number (Qnum q)) (number (Zpos (Qden q))).

(** log (T / delta), and c_d times that. *)
Definition log_interval (T : N) (delta : Q) : interval :=
  guarded 32 (divide (number (Z.of_nat (N.to_nat T))) (to_interval delta)).

Definition log_term_range (c_d : Q) (T : N) (delta : Q) : range :=
  of_interval (multiply (to_interval c_d) (log_interval T delta)).

Lemma Qle_bool_spec a b : Bool.reflect (Q2R a <= Q2R b) (Qle_bool a b).
Proof. apply Bool.iff_reflect. rewrite Qle_bool_iff. split; [apply Rle_Qle | apply Qle_Rle]. Qed.

Lemma Q2R_integer z : Q2R (z # 1) = IZR z.
Proof. unfold Q2R. cbn. lra. Qed.

Lemma Q2R_count n : Q2R (of_count n) = INR n.
Proof. rewrite INR_IZR_INZ. apply Q2R_integer. Qed.

Lemma Q2R_qadd a b : Q2R (qadd a b) = Q2R a + Q2R b.
Proof.
  unfold qadd. destruct (Pos.eqb_spec (Qden a) (Qden b)) as [E|]; [|apply Q2R_plus].
  unfold Q2R. cbn. rewrite plus_IZR, E. lra.
Qed.

Lemma Q2R_larger a b : Q2R (larger a b) = Rmax (Q2R a) (Q2R b).
Proof. unfold larger, Rmax. now destruct (Qle_bool_spec a b), Rle_dec. Qed.

Lemma Q2R_red a : Q2R (Qred a) = Q2R a.
Proof. apply Qeq_eqR, Qred_correct. Qed.

Lemma Q2R_quotient a b : Q2R (a / b) = Q2R a / Q2R b.
Proof.
  destruct (Qeq_dec b 0) as [E|]; [|now apply Q2R_div].
  rewrite (Qeq_eqR (a / b) 0), (Qeq_eqR b 0), Q2R_integer by (rewrite E; apply Qmult_0_r || easy).
  unfold Rdiv. rewrite Rinv_0. lra.
Qed.

#[global] Hint Rewrite Q2R_qadd Q2R_plus Q2R_minus Q2R_quotient Q2R_mult Q2R_larger Q2R_red
  Q2R_count Q2R_integer : rational.

(** Turns hypotheses that are boolean formulas of [Qle_bool] into inequalities of reals. *)
Ltac compare_rationals :=
  repeat match goal with H : context [Qle_bool ?a ?b] |- _ =>
    destruct (Qle_bool_spec a b); try discriminate H
  end; autorewrite with rational in *.

Lemma within_exactly q x : Q2R q = x -> within (exactly q) x.
Proof. cbn. lra. Qed.

Lemma surely_le_sound r s x y : within r x -> within s y -> surely_le r s = true -> x <= y.
Proof.
  destruct r as [[a b]|], s as [[c d]|]; cbn; try easy. destruct (Qle_bool_spec b c); [lra | easy].
Qed.

Lemma surely_lt_sound r s x y : within r x -> within s y -> surely_lt r s = true -> x < y.
Proof.
  destruct r as [[a b]|], s as [[c d]|]; cbn; try easy. destruct (Qle_bool_spec c b); [easy | lra].
Qed.

Lemma within_monotone f r s x y z : within r x -> within s y ->
  (forall a b c d, Q2R a <= x <= Q2R b -> Q2R c <= y <= Q2R d -> Q2R (f a c) <= z <= Q2R (f b d)) ->
  within (monotone f r s) z.
Proof. destruct r as [[a b]|], s as [[c d]|]; cbn; auto. Qed.

Lemma within_hull rs r x : In r rs -> within r x -> within (hull rs) x.
Proof.
  intros Listed X. induction rs as [|s [|s' rest] IH]; [easy | now destruct Listed as [->|] |].
  set (others := s' :: rest) in *. change (hull (s :: others)) with
    (match s, hull others with
     | Some (a, b), Some (c, d) => Some (if Qle_bool a c then a else c, larger b d) | _, _ => None end).
  destruct s as [[a b]|], (hull others) as [[c d]|]; try easy. cbn [within] in *.
  rewrite Q2R_larger. generalize (Rmax_l (Q2R b) (Q2R d)) (Rmax_r (Q2R b) (Q2R d)).
  destruct Listed as [<- | ?%IH], (Qle_bool_spec a c); cbn [within] in X; lra.
Qed.

Lemma within_interval i x : encloses i x -> within (of_interval i) x.
Proof.
  destruct i as [[a b]|]; [|easy]. intros [_ H]. pose proof scale_pos as P.
  unfold of_interval, within, Q2R. cbn [Qnum Qden]. rewrite Z2Pos.id by now apply lt_IZR.
  split; [apply div_le | apply le_div]; lra.
Qed.

Lemma to_interval_encloses q : encloses (to_interval q) (Q2R q).
Proof. apply divide_encloses; apply number_encloses. Qed.

Lemma log_encloses T delta : encloses (log_interval T delta) (ln (INR (N.to_nat T) / Q2R delta)).
Proof. apply guarded_encloses, divide_encloses; [apply natural_encloses | apply to_interval_encloses]. Qed.

Lemma log_term_right c_d T delta :
  within (log_term_range c_d T delta) (Q2R c_d * ln (INR (N.to_nat T) / Q2R delta)).
Proof. apply within_interval, multiply_encloses, log_encloses. apply to_interval_encloses. Qed.
