(** Interval arithmetic on non-negative reals, in fixed point, to evaluate the formulas.
    Coq's Interval library would do this, but it rests on axioms about machine numbers. *)
From PZRL Require Import probability.CountingFacts.

Definition scale : Z := (2 ^ 64)%Z.
Definition interval : Type := option (Z * Z).

(** [None] says nothing. *)
Definition encloses (i : interval) (x : R) : Prop :=
  match i with Some (a, b) => 0 <= IZR a /\ IZR a <= x * IZR scale <= IZR b | None => True end.

Lemma scale_pos : 0 < IZR scale.
Proof. now apply IZR_lt. Qed.

Definition unscale (a : Z) : Z := Z.shiftr a 64.

Lemma unscale_is a : unscale a = (a / scale)%Z.
Proof. now apply Z.shiftr_div_pow2. Qed.
Opaque scale unscale.

Definition lifted (f : Z -> Z -> Z -> Z -> Z * Z) (allowed : Z -> bool) (i j : interval) : interval :=
  match i, j with
  | Some (a, b), Some (c, d) =>
      let (low, high) := f a b c d in
      if (allowed c && (0 <=? low)%Z)%bool then Some (low, high) else None
  | _, _ => None
  end.

Lemma lift_encloses f allowed i j x y z : encloses i x -> encloses j y ->
  (forall a b c d, allowed c = true -> encloses (Some (a, b)) x -> encloses (Some (c, d)) y ->
    IZR (fst (f a b c d)) <= z * IZR scale <= IZR (snd (f a b c d))) ->
  encloses (lifted f allowed i j) z.
Proof.
  destruct i as [[a b]|], j as [[c d]|]; try easy. intros X Y sound. specialize (sound a b c d).
  unfold lifted. destruct (f a b c d) as [low high], (allowed c), (Z.leb_spec 0 low); try easy.
  split; [apply IZR_le | apply sound]; auto.
Qed.

Definition number (n : Z) : interval := if (0 <=? n)%Z then Some (n * scale, n * scale)%Z else None.
Definition add := lifted (fun a b c d => (a + c, b + d)%Z) (fun _ => true).
Definition subtract := lifted (fun a b c d => (a - d, b - c)%Z) (fun _ => true).
Definition multiply :=
  lifted (fun a b c d => (unscale (a * c), unscale (b * d) + 1)%Z) (fun _ => true).
Definition divide := lifted (fun a b c d => (a * scale / d, b * scale / c + 1)%Z) (Z.ltb 0).
Definition halve i := lifted (fun a b _ _ => (Z.div2 a, Z.div2 b + 1)%Z) (fun _ => true) i i.
Definition between := lifted (fun a _ _ d => (a, d)) (fun _ => true).
Definition root i :=
  lifted (fun a b _ _ => (Z.sqrt (a * scale), Z.sqrt (b * scale) + 1)%Z) (fun _ => true) i i.

(** exp x = exp (x / 2) ^ 2 and ln x = 2 ln (sqrt x), until the tangent is close enough. *)
Fixpoint exponential (halvings : nat) (i : interval) : interval :=
  match halvings with
  | O => between (add (number 1) i) (divide (number 1) (subtract (number 1) i))
  | S n => let j := exponential n (halve i) in multiply j j
  end.

Fixpoint logarithm (halvings : nat) (i : interval) : interval :=
  match halvings with
  | O => let j := subtract i (number 1) in between (divide j i) j
  | S n => multiply (number 2) (logarithm n (root i))
  end.

Lemma quotient_bounds a b x : 0 < IZR b ->
  (IZR a <= x * IZR b -> IZR (a / b) <= x) /\ (x * IZR b <= IZR a -> x <= IZR (a / b + 1)).
Proof.
  intros pos. pose proof (lt_IZR _ _ pos) as Hb.
  pose proof (Z.mod_pos_bound a b Hb) as [L%IZR_le U%IZR_lt].
  pose proof (f_equal IZR (Z.div_mod a b ltac:(lia))) as E. rewrite plus_IZR, mult_IZR in *.
  split; nra.
Qed.

Lemma number_encloses n : encloses (number n) (IZR n).
Proof.
  unfold number. destruct (Z.leb_spec 0 n) as [?%IZR_le|]; [|easy]. unfold encloses.
  rewrite mult_IZR. pose proof scale_pos. nra.
Qed.

Section Operations.
  Context (i j : interval) (x y : R) (X : encloses i x) (Y : encloses j y).
  Let U := scale_pos.

  Ltac bounds := apply (lift_encloses _ _ _ _ x y _ X Y); cbn [fst snd encloses];
    intros a b c d allowed A B.

  Lemma add_encloses : encloses (add i j) (x + y).
  Proof. bounds. rewrite !plus_IZR. lra. Qed.

  Lemma subtract_encloses : encloses (subtract i j) (x - y).
  Proof. bounds. rewrite !minus_IZR. lra. Qed.

  Lemma multiply_encloses : encloses (multiply i j) (x * y).
  Proof.
    bounds. rewrite !unscale_is. split; apply quotient_bounds; auto; rewrite mult_IZR; nra.
  Qed.

  Lemma divide_encloses : encloses (divide i j) (x / y).
  Proof.
    bounds. apply Z.ltb_lt, IZR_lt in allowed. assert (0 < y) by nra.
    assert (0 <= x / y * IZR scale) by (apply Rmult_le_pos; [apply le_div; nra | lra]).
    assert (x / y * IZR scale * (y * IZR scale) = x * IZR scale * IZR scale) by (field; lra).
    set (q := x / y * _) in *. split; apply quotient_bounds; try lra; rewrite mult_IZR; nra.
  Qed.

  Lemma between_encloses z : (0 <= x -> 0 <= y -> x <= z <= y) -> encloses (between i j) z.
  Proof. intros E. bounds. destruct E; nra. Qed.

  Lemma halve_encloses : encloses (halve i) (x / 2).
  Proof.
    apply (lift_encloses _ _ _ _ x x _ X X). cbn [fst snd encloses]. intros.
    rewrite !Z.div2_div. split; apply quotient_bounds; lra.
  Qed.

  Lemma root_encloses : encloses (root i) (sqrt x).
  Proof.
    apply (lift_encloses _ _ _ _ x x _ X X). cbn [fst snd encloses]. intros a b _ _ _ A _.
    pose proof (sqrt_sqrt x ltac:(nra)) as E. pose proof (sqrt_pos x).
    destruct (Z.sqrt_spec (a * scale)) as [low%IZR_le _]; [apply le_IZR; rewrite mult_IZR; nra|].
    destruct (Z.sqrt_spec (b * scale)) as [_ high%IZR_lt]; [apply le_IZR; rewrite mult_IZR; nra|].
    pose proof (IZR_le _ _ (Z.sqrt_nonneg (b * scale))). unfold Z.succ in high.
    rewrite !mult_IZR, ?plus_IZR in *.
    assert (square : sqrt x * IZR scale * (sqrt x * IZR scale) = x * IZR scale * IZR scale)
      by (rewrite <- E at 3; ring).
    split; apply le_of_squares; rewrite ?square; nra.
  Qed.
End Operations.

Lemma exponential_encloses n : forall i x, encloses i x -> encloses (exponential n i) (exp x).
Proof.
  pose proof number_encloses. induction n; intros i x X; cbn [exponential].
  - pose proof (subtract_encloses _ _ _ _ (number_encloses 1) X) as rest.
    destruct (Rlt_le_dec x 1).
    + eapply between_encloses; eauto using add_encloses, divide_encloses.
      generalize (exp_ineq1_le x) (exp_le_reciprocal x). lra.
    + replace (divide _ _) with (@None (Z * Z)); [now destruct (add _ _) as [[]|]|].
      destruct (subtract _ _) as [[c d]|]; auto. unfold divide, lifted, number. cbn [Z.leb Z.compare].
      destruct (Z.ltb_spec 0 c) as [?%IZR_lt|]; auto. pose proof scale_pos. destruct rest. nra.
  - replace (exp x) with (exp (x / 2) * exp (x / 2)) by (rewrite <- exp_plus; f_equal; lra).
    auto using multiply_encloses, halve_encloses.
Qed.

Lemma logarithm_encloses n : forall i x, 0 < x -> encloses i x -> encloses (logarithm n i) (ln x).
Proof.
  pose proof number_encloses. induction n; intros i x pos X; cbn [logarithm].
  - apply (between_encloses _ _ ((x - 1) / x) (x - 1));
      auto using divide_encloses, subtract_encloses.
    generalize (exp_ineq1_le (ln x)) (exp_ineq1_le (- ln x)). rewrite exp_Ropp, exp_ln by auto.
    replace ((x - 1) / x) with (1 - / x) by (field; lra). lra.
  - pose proof (sqrt_lt_R0 x pos). rewrite <- (sqrt_sqrt x), ln_mult, <- double by lra.
    auto using multiply_encloses, root_encloses.
Qed.

(** The logarithm, if its argument is seen to be positive. *)
Definition guarded (n : nat) (i : interval) : interval :=
  match i with Some (Zpos _, _) => logarithm n i | _ => None end.

Lemma guarded_encloses n i x : encloses i x -> encloses (guarded n i) (ln x).
Proof.
  destruct i as [[[|a|a] b]|]; try exact (fun _ => I). intros X. apply logarithm_encloses; auto.
  destruct X. pose proof scale_pos. pose proof (IZR_lt 0 (Zpos a) eq_refl). nra.
Qed.

Lemma natural_encloses n : encloses (number (Z.of_nat n)) (INR n).
Proof. rewrite INR_IZR_INZ. apply number_encloses. Qed.

Definition log_of_2 : interval := Eval vm_compute in guarded 32 (number 2).

Lemma log_of_2_encloses : encloses log_of_2 (ln 2).
Proof.
  replace log_of_2 with (guarded 32 (number 2)) by (vm_compute; reflexivity).
  apply guarded_encloses, number_encloses.
Qed.

Ltac enclose :=
  lazymatch goal with
  | |- encloses _ (IZR _) => apply number_encloses
  | |- encloses _ (INR _) => apply natural_encloses
  | |- encloses _ (_ + _) => apply add_encloses; enclose
  | |- encloses _ (_ - _) => apply subtract_encloses; enclose
  | |- encloses _ (_ * _) => apply multiply_encloses; enclose
  | |- encloses _ (_ / _) => apply divide_encloses; enclose
  | |- encloses _ (sqrt _) => apply root_encloses; enclose
  | |- encloses _ (exp _) => apply (exponential_encloses 32); enclose
  | |- encloses _ (ln 2) => exact log_of_2_encloses
  | |- encloses _ (ln _) => apply (guarded_encloses 32); enclose
  end.

Definition precedes (i j : interval) : bool :=
  match i, j with Some (_, b), Some (c, _) => (b <=? c)%Z | _, _ => false end.

Lemma in_order i j l x y z : encloses i x -> encloses j y -> encloses l z ->
  (let middle := j in precedes i middle && precedes middle l = true)%bool -> x <= y <= z.
Proof.
  destruct i as [[]|], j as [[]|], l as [[]|]; cbn [precedes encloses];
    intros X Y Z [A B]%andb_prop; try easy.
  apply Z.leb_le, IZR_le in A, B. pose proof scale_pos. split; nra.
Qed.

(** Proves [low <= x <= high], for closed terms. *)
Ltac evaluate :=
  cbn [pow]; eapply in_order; [enclose | enclose | enclose | vm_compute; reflexivity].
