(** Square and cube roots of ranges. Each is guessed to 26 binary places, and then checked. *)
From Coq Require Import Bool.
From PZRL Require Export runs.Ranges.

Definition shifted (places : Z) (x : Q) : Z := Z.shiftl (Qnum x) places / Zpos (Qden x).
Definition in_last_places (n : Z) : Q := n # 0x4000000.

(** A slightly wider range, with short numbers. *)
Definition shortened (x : range) : range :=
  match x with
  | Some (a, b) =>
      let low := in_last_places (shifted 26 a) in let high := in_last_places (shifted 26 b + 1) in
      if Qle_bool low a && Qle_bool b high then Some (low, high) else None
  | None => None
  end.

Definition checked_root (power : Q -> Q) (guess : Q -> Z) (x : range) : range :=
  match x with
  | Some (a, b) =>
      let r := guess a in let low := in_last_places r in let high := in_last_places (r + 3) in
      if negb (Qle_bool a 0) && Qle_bool 0 high && Qle_bool (power low) a && Qle_bool b (power high)
      then Some (low, high) else None
  | None => None
  end.

(** The cube root of x, rounded down, with its square and its cube. *)
Fixpoint root_digits (digits : nat) (x : Z) : Z * Z * Z :=
  match digits with
  | O => (0, 0, 0)
  | S n => let '(r, square, cubed) := root_digits n (Z.shiftr x 3) in
           let raised := 8 * cubed + 12 * square + 6 * r + 1 in
           if raised <=? x then (2 * r + 1, 4 * square + 4 * r + 1, raised)
           else (2 * r, 4 * square, 8 * cubed)
  end%Z.

Definition square_root := checked_root (fun y => y * y)%Q (fun x => Z.sqrt (shifted 52 x)).
Definition cube_root :=
  checked_root (fun y => y * y * y)%Q (fun x => fst (fst (root_digits 30 (shifted 78 x)))).

Definition per_count (x : range) (n : nat) : range := monotone (fun a _ => a / of_count n)%Q x x.

Lemma shortened_right r x : within r x -> within (shortened r) x.
Proof.
  destruct r as [[a b]|]; [|easy]. unfold shortened. destruct (_ && _) eqn:Checked; [|easy].
  cbn [within]. compare_rationals. lra.
Qed.

Lemma checked_root_right power guess (f : R -> R) r x y : (forall q, Q2R (power q) = f (Q2R q)) ->
  (forall u v, 0 <= u < v -> f u < f v) -> (0 < x -> 0 <= y /\ f y = x) ->
  within r x -> within (checked_root power guess r) y.
Proof.
  intros Power Grows Root. destruct r as [[a b]|]; [|easy]. unfold checked_root.
  generalize (in_last_places (guess a)) (in_last_places (guess a + 3)). intros low high X.
  destruct (_ && _) eqn:Checked; [|easy]. cbn [within] in *. compare_rationals. rewrite !Power in *.
  generalize (Grows y (Q2R low)) (Grows (Q2R high) y). lra.
Qed.

Lemma square_root_right r x : within r x -> within (square_root r) (sqrt x).
Proof.
  apply (checked_root_right _ _ (fun y => y * y)); intros; [apply Q2R_mult | nra |].
  split; [apply sqrt_pos | apply sqrt_sqrt; lra].
Qed.

Lemma cube_root_right r x : within r x -> within (cube_root r) (Rpower x (/ INR 3)).
Proof.
  apply (checked_root_right _ _ (fun y => y ^ 3)).
  - intros. rewrite !Q2R_mult. lra.
  - intros u v less. assert (u * u < v * v) by nra. nra.
  - intros. split; [left; apply exp_pos|].
    now rewrite <- Rpower_pow, Rpower_mult, Rinv_l, Rpower_1 by (apply exp_pos || cbn; lra).
Qed.

Lemma per_count_right r x n : within r x -> (0 < n)%nat -> within (per_count r n) (x / INR n).
Proof.
  intros X Some%lt_0_INR%Rinv_0_lt_compat. apply (within_monotone _ _ _ _ _ _ X X). intros.
  autorewrite with rational. nra.
Qed.
