(** The partition of [0, 1] as a list of its active cells, which follows [leaf] visit by visit. *)
From PZRL Require Export runs.Ranges mb_regret.Tree.

Definition q_side (l : nat) : Q := 1 # Nat.iter l xO xH.
Definition q_midpoint (l i : nat) : Q := (of_count i + (1#2)) * q_side l.

(** [index_at], by bisection. *)
Fixpoint q_index (l : nat) (x : Q) : nat :=
  match l with
  | O => O
  | S m => let i := q_index m x in if Qle_bool (q_midpoint m i) x then 2 * i + 1 else 2 * i
  end.

(** The next states of a cell's visits, and the index of each at the cell's level. *)
Record active_cell := { its_level : nat; its_index : nat; arrivals : list Q; bins : list nat }.

Definition contains (x : Q) (c : active_cell) : bool := q_index (its_level c) x =? its_index c.

Definition new_cell (l i : nat) (nexts : list Q) := Build_active_cell l i nexts (map (q_index l) nexts).

(** [log_term] holds c_d log (T / delta). If it cannot tell whether the cell splits, the cell is
    dropped, and nothing is known from then on of an iteration that needs it. *)
Definition visit_cell (log_term : range) (next : Q) (c : active_cell) : list active_cell :=
  let (l, i, older, binned) := c in
  let nexts := next :: older in
  let filled := exactly (of_count (length nexts) * (q_side l * q_side l * q_side l) / 8) in
  if surely_lt filled log_term then [Build_active_cell l i nexts (q_index l next :: binned)]
  else if surely_le log_term filled then [new_cell (S l) (2 * i) nexts; new_cell (S l) (2 * i + 1) nexts]
  else [].

Definition visit_cells (log_term : range) (x next : Q) : list active_cell -> list active_cell :=
  flat_map (fun c => if contains x c then visit_cell log_term next c else [c]).

(** The active cells, and the deepest level if it is known. *)
Record chart := { leaves : list active_cell; deepest : option nat }.

Definition blank_chart : chart := Build_chart [new_cell 0 0 []] (Some O).

Definition chart_visit (log_term : range) (x next : Q) (p : chart) : chart :=
  let cells := visit_cells log_term x next (leaves p) in
  {| leaves := cells;
     deepest := match find (contains x) cells, deepest p with
                | Some c, Some l => Some (Nat.max (its_level c) l)
                | _, _ => None
                end |}.

Lemma Q2R_side l : Q2R (q_side l) = side l.
Proof.
  unfold side. induction l as [|l IH]; [apply Q2R_integer|]. cbn [pow]. rewrite <- IH.
  unfold Q2R, q_side. cbn [Qnum Qden Nat.iter nat_rect]. rewrite Pos2Z.inj_xO, mult_IZR, Rinv_mult. unfold Nat.iter. lra.
Qed.

Lemma Q2R_midpoint l i : Q2R (q_midpoint l i) = midpoint l i.
Proof. unfold q_midpoint, midpoint. now rewrite Q2R_mult, Q2R_plus, Q2R_count, Q2R_side. Qed.

Lemma q_index_right l x : 0 <= Q2R x <= 1 -> index_at l (Q2R x) = q_index l x.
Proof.
  intros X. apply index_at_is; auto. unfold in_interval. induction l as [|l (Small & Near & Open)].
  { cbn. repeat split; auto; lra. }
  cbn [q_index pow Nat.pow]. set (i := q_index l x) in *. pose proof (pow_lt 2 l ltac:(lra)).
  assert (Q2R (q_midpoint l i) * 2 ^ l = INR i + 1 / 2)
    by (rewrite Q2R_midpoint; unfold midpoint; now rewrite Rmult_assoc, side_inverse, Rmult_1_r).
  destruct (Qle_bool_spec (q_midpoint l i) x); rewrite ?plus_INR, mult_INR; cbn [INR];
    (split; [lia|]); (split; [nra|]); [destruct Open; [left; lra | right; lia] | left; nra].
Qed.

Section Leaves.
  Context {X : space} (k : mb_inputs) (U : cube X (d_S k)) (log_term : range).
  Hypotheses (one_axis : d_S k = 1%nat) (Log : within log_term (confidence k)).

  Definition lies_at (s : X) (x : Q) : Prop := coordinates U s = [Q2R x].

  Definition is_leaf (h : history X) (c : active_cell) : Prop :=
    bins c = map (q_index (its_level c)) (arrivals c) /\
    forall s, cell_at U (its_level c) s = [its_index c] ->
      depth k U h s = its_level c /\ Forall2 (fun v => lies_at (snd v)) (visits k U h s) (arrivals c).

  Definition charts (h : history X) (p : chart) : Prop :=
    (forall c, In c (leaves p) -> is_leaf h c) /\ forall l, deepest p = Some l -> finest k U h = l.

  Lemma cell_of_rational l s x : lies_at s x -> cell_at U l s = [q_index l x].
  Proof.
    destruct (inside_cube _ _ U s) as [Inside _]. intros At. unfold cell_at. rewrite At in *. cbn.
    now rewrite q_index_right by exact (Forall_inv Inside).
  Qed.

  Lemma contains_spec s x c : lies_at s x -> contains x c = true <-> cell_at U (its_level c) s = [its_index c].
  Proof. intros ->%(cell_of_rational (its_level c)). unfold contains. rewrite Nat.eqb_eq. split; congruence. Qed.

  Lemma same_length {A B} (P : A -> B -> Prop) l m : Forall2 P l m -> length l = length m.
  Proof. induction 1; cbn; auto. Qed.

  Lemma full_cell l n : N_max k l <= n <-> confidence k <= n * (side l * side l * side l) / 8.
  Proof.
    unfold N_max. rewrite one_axis. cbn [pow Nat.add]. pose proof (side_range l).
    assert (0 < side l * (side l * (side l * 1))) by (repeat apply Rmult_lt_0_compat; lra).
    split; [|intros; apply div_le; lra]. intros Full%(Rmult_le_compat_r (side l * (side l * (side l * 1)))); [|lra].
    unfold Rdiv in Full. rewrite Rmult_assoc, Rinv_l in Full; lra.
  Qed.

  Lemma visit_cell_right h v next c c' : is_leaf h c -> lies_at (snd v) next ->
    cell_at U (its_level c) (fst v) = [its_index c] -> In c' (visit_cell log_term next c) -> is_leaf (v :: h) c'.
  Proof.
    destruct c as [l i older binned]. unfold is_leaf at 1, visit_cell. cbn [its_level its_index arrivals bins].
    intros [-> Leaf] Next Here. set (filled := (_ / 8)%Q).
    assert (After : forall s, cell_at U l s = [i] ->
      Forall2 (fun v => lies_at (snd v)) (visits k U (v :: h) s) (next :: older) /\
      depth k U (v :: h) s = if Rle_dec (confidence k) (Q2R filled) then S l else l).
    { intros s Inside. destruct (Leaf s Inside) as [Depth Seen]. pose proof (one_visit k U v h s) as Step.
      rewrite Depth, (same_length _ _ _ Seen) in Step. pose proof (full_cell l (INR (length older) + 1)) as Full.
      unfold filled. cbn [length]. autorewrite with rational. rewrite Q2R_side, S_INR.
      destruct Step as [([] & _) | (_ & -> & Step)]; [unfold same_cell; congruence|].
      split; [now constructor|]. destruct Rle_dec, Step as [[? ->] | [? ->]]; auto; lra. }
    pose proof (within_exactly filled _ eq_refl) as Filled. clearbody filled.
    destruct surely_lt eqn:Room; [|destruct surely_le eqn:Full; [|easy]].
    - apply (surely_lt_sound _ _ _ _ Filled Log) in Room. destruct Rle_dec; [lra|].
      intros [<- | []]. split; auto. now intros s [? ?]%After.
    - apply (surely_le_sound _ _ _ _ Log Filled) in Full. destruct Rle_dec; [|lra]. intros Child.
      assert (exists j, c' = new_cell (S l) j (next :: older) /\ (j / 2 = i)%nat) as (j & -> & Parent).
      { destruct Child as [<- | [<- | []]]; eexists; (split; [reflexivity|]); symmetry;
          [apply Nat.div_unique with O | apply Nat.div_unique with 1%nat]; lia. }
      split; auto. intros s Inside. destruct (After s); auto.
      rewrite (cell_ancestor U 1 l s), <- Parent. cbn [new_cell its_level its_index Nat.add] in *. now rewrite Inside.
  Qed.

  Lemma finest_after h v : finest k U (v :: h) = Nat.max (depth k U (v :: h) (fst v)) (finest k U h).
  Proof.
    apply Nat.le_antisymm.
    - apply list_max_le, Forall_map, Forall_forall. intros u _. pose proof (depth_le_finest k U h (fst u)).
      destruct (one_visit k U v h (fst u)) as [(_ & -> & _) | (Same%same_leaf & _ & [[_ ->] | [Full ->]])]; try lia.
      pose proof (one_visit k U v h (fst v)) as Step. unfold depth, visits in *. rewrite Same in Step.
      destruct Step as [([] & _) | (_ & _ & [[? _] | [_ ->]])]; [reflexivity | lra | lia].
    - apply Nat.max_lub; [apply depth_le_finest|]. apply list_max_le, Forall_map, Forall_forall. intros u _.
      exact (Nat.le_trans _ _ _ (depth_grows k U [v] h _) (depth_le_finest k U _ _)).
  Qed.

  Lemma blank_chart_right : charts [] blank_chart.
  Proof. split; [|now intros l [= <-]]. intros c [<- | []]. repeat constructor. Qed.

  Lemma chart_visit_right h p v x next : charts h p -> lies_at (fst v) x -> lies_at (snd v) next ->
    charts (v :: h) (chart_visit log_term x next p).
  Proof.
    intros [Leaves Deepest] From To.
    assert (New : forall c, In c (visit_cells log_term x next (leaves p)) -> is_leaf (v :: h) c).
    { intros c' (c & Leaf%Leaves & Result)%in_flat_map. pose proof (contains_spec _ _ c From) as Inside.
      destruct contains; [apply (visit_cell_right h v next c); tauto|]. destruct Result as [<- | []].
      split; [apply Leaf|]. intros s Here. destruct (proj2 Leaf s Here) as [Depth Seen].
      destruct (one_visit k U v h s) as [(_ & -> & ->) | (Same & _)]; auto.
      unfold same_cell in Same. rewrite Depth, Here in Same. now apply Inside in Same. }
    split; auto. cbn [chart_visit deepest]. destruct find as [c|] eqn:Found, (deepest p) as [l|]; try easy.
    apply find_some in Found as [[_ Leaf]%New Here%(contains_spec _ _ c From)]. intros ? [= <-].
    now rewrite finest_after, (Deepest l), (proj1 (Leaf _ Here)).
  Qed.
End Leaves.
