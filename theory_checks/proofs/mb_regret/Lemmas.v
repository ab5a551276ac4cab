(** The statements on the way to Theorem 4.5: the partition, and the two likely events. *)
From PZRL Require Export mb_regret.Hypotheses.

(** [leaf] builds what Definition A.3 asks for: cells that do not overlap, each with a count from
    N_min up to N_max. *)
Definition definition_A3 : Prop := forall X (k : mb_inputs) (Q : cube X (d_S k)) h s,
  1 <= confidence k -> let N := INR (length (visits k Q h s)) in
  (forall s', same_cell Q (depth k Q h s) s' s -> leaf k Q h s' = leaf k Q h s) /\
  (depth k Q h s = O \/ N_min k (confidence k) (leaf_diam k Q h s) <= N) /\
  N < N_max k (depth k Q h s).

(** The diameters of the cells that were active at the visits which s's cell counts, summed. *)
Fixpoint visited_diameters {X : space} (k : mb_inputs) (Q : cube X (d_S k)) (h : history X) s : R :=
  match h with
  | nil => 0
  | visit :: older => visited_diameters k Q older s +
      indicator (same_cell Q (depth k Q older s) (fst visit) s) * leaf_diam k Q older s
  end.

Definition lemma_H1 : Prop := forall X (k : mb_inputs) (Q : cube X (d_S k)) h s,
  1 <= confidence k -> (1 <= d_S k)%nat ->
  visited_diameters k Q h s <= 3 * leaf_diam k Q h s * INR (length (visits k Q h s)).

(** How many of the transitions began in the cell of level l that holds s. *)
Definition plays_in {X : space} {d} (Q : cube X d) (h : history X) (l : nat) (s : X) : R :=
  sum_over h (fun visit => indicator (same_cell Q l (fst visit) s)).

Definition visit_variance (k : inputs) : R := 8 * mixing k ^ 2 * ln (INR (horizon k) / delta k).

Section Events.
  Context {X : space} {Policy : Type} (k : mb_inputs) (Q : cube X (d_S k)).
  Variables (P : problem X Policy (C_mix k) (alpha_mix k)) (slope : Policy -> R).
  Variables (w : trajectory X) (played : nat -> Policy).

  (** G^(Model), for every policy of the class. *)
  Definition kernels_held : Prop := forall t phi, (t <= horizon k)%nat ->
    holds_kernel k Q (history_of w played t phi) (slope phi) (chain (mdp_of P) (act P phi)).

  (** G^(Visit), from both sides, for every policy and every level with at most T cells. *)
  Definition visits_even : Prop := forall t phi l s,
    (t <= horizon k)%nat -> (2 ^ (l * d_S k) <= horizon k)%nat ->
    let n := INR (plays played t phi) in
    let mass := limit_law P phi (fun s' => indicator (same_cell Q l s' s)) in
    Rabs (plays_in Q (history_of w played t phi) l s - n * mass) <= sqrt (n * visit_variance k).
End Events.

(** For any learner that sees only the past. *)
Definition lemma_D2 : Prop := forall X Policy (k : mb_inputs) (Q : cube X (d_S k)) P slope
    (learner : trajectory X -> nat -> Policy) s_0,
  valid_mb k -> all_lipschitz k Q P slope -> binning_is_covered k Q P -> adapted learner ->
  chance_at_most (next_state P learner) (horizon k) s_0
    (fun w => ~ kernels_held k Q P slope w (learner w)) (delta k / 3).

(** What takes the place of Corollaries F.2 and F.3. *)
Definition visit_event_is_likely : Prop := forall X Policy (k : mb_inputs) (Q : cube X (d_S k)) P
    (learner : trajectory X -> nat -> Policy) s_0,
  valid_mb k -> plays_in_episodes learner (horizon k) ->
  chance_at_most (next_state P learner) (horizon k) s_0
    (fun w => ~ visits_even k Q P w (learner w)) (delta k / 3).
