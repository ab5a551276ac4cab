(** Algorithm 1, as a condition on a path. It says what a run may do and leaves the rest open,
    so a theorem about every run covers every oracle and every tie-break. *)
From PZRL Require Export probability.Counting.

(** H_k = 1 v N_t(phi). *)
Definition episode_length (plays : nat) : nat := Nat.max 1 plays.

(** An index is a real number, or infinite. *)
Inductive extended := Finite (x : R) | Infinite.

Definition at_most (a b : extended) : Prop :=
  match a, b with
  | _, Infinite => True
  | Infinite, Finite _ => False
  | Finite x, Finite y => x <= y
  end.

Section Episodes.
  Context {Policy : Type}.
  (** phi_t, the policy played at time t. *)
  Variable played : nat -> Policy.

  (** N_t(phi), the plays before time t. *)
  Definition plays (t : nat) (phi : Policy) : nat := count t (fun u => played u = phi).

  (** The counters (h, H_k) as step t begins. We read H_0 as 0. *)
  Fixpoint clock (t : nat) : nat * nat :=
    match t with
    | O => (0, 0)
    | S u => let (h, H) := clock u in
             if H <=? h then (1, episode_length (plays u (played u))) else (h + 1, H)
    end%nat.

  (** An episode starts at time t: h >= H_k. *)
  Definition starts (t : nat) : Prop := (snd (clock t) <= fst (clock t))%nat.

  (** K_t(phi), the episodes of phi that began before time t. *)
  Definition episodes (t : nat) (phi : Policy) : nat :=
    count t (fun u => starts u /\ played u = phi).

  (** K(T), the episodes of all policies. *)
  Definition all_episodes (T : nat) : nat := count T starts.

  (** Up to time T, the policy changes only when an episode starts. *)
  Definition episodic (T : nat) : Prop :=
    forall t, (S t < T)%nat -> ~ starts (S t) -> played (S t) = played t.
End Episodes.

Section Zooming.
  Context {Policy : Type}.
  Variable rho : Policy -> Policy -> R.

  (** psi lies in the ball of an active policy. *)
  Definition covered (radius : Policy -> R) (active : list Policy) (psi : Policy) : Prop :=
    exists phi, In phi active /\ rho psi phi <= radius phi.

  (** The update of the active set: while the oracle names an uncovered policy, activate it. *)
  Inductive update (radius : Policy -> R) : list Policy -> list Policy -> Prop :=
  | oracle_finds_none active :
      (forall psi, covered radius active psi) -> update radius active active
  | oracle_names psi active final :
      ~ covered radius active psi -> update radius (psi :: active) final ->
      update radius active final.

  (** The active set as step t begins. *)
  Definition before (active : nat -> list Policy) (t : nat) : list Policy :=
    match t with O => nil | S u => active u end.

  (** A run of T steps, given each policy's diameter and index at each time. The active set is
      updated at [every_step], as in the extended version, or else when an episode starts. *)
  Record algorithm_1 (every_step : bool) (T : nat)
      (diam : nat -> Policy -> R) (index : nat -> Policy -> extended)
      (played : nat -> Policy) (active : nat -> list Policy) : Prop := {
    updates : forall t, (t < T)%nat -> every_step = true \/ starts played t ->
      update (diam t) (before active t) (active t);
    waits : forall t, (t < T)%nat -> ~ (every_step = true \/ starts played t) ->
      active t = before active t;
    chooses : forall t, (t < T)%nat -> starts played t ->
      In (played t) (active t) /\
      forall phi, In phi (active t) -> at_most (index t phi) (index t (played t));
    persists : episodic played T }.
End Zooming.
