(** Corollaries 4.8 as corrected, 4.9 and G.5, and when a class has the cover that 4.5 needs. *)
From PZRL Require Export mb_regret.Theorem45.

Definition totally_bounded {T : Type} (rho : T -> T -> R) : Prop :=
  forall eps, 0 < eps -> exists b, covering_at_most rho eps everything b.

(** Every agent that follows PZRL-MF has the rate of Theorem 4.2, with these zooming constants. *)
Definition mf_has_rate {X Policy} k (P : problem X Policy _ _) distance d c_z1 c_z2 : Prop :=
  forall a every_step, follows_pzrl_mf k P distance a every_step ->
    regret_at_most k P distance a (rate k d c_z1 c_z2).

(** With d = 0 that rate is a constant times c_d log(T / delta) times the root of T. *)
Definition corollary_4_9 : Prop :=
  forall X Policy k (P : problem X Policy _ _) distance L_2,
    valid k -> metric_of_theorem_4_1 P distance (L_gain k) -> 0 < L_2 ->
    (forall phi psi,
      L_2 * distance phi psi <= Rabs (average_reward P phi - average_reward P psi)) ->
    let c := c_z k / L_2 + 1 in mf_has_rate k P distance 0 c c.

(** Definition C.1: Lambda sets of diameter eps / 2 cover each ball of radius eps. *)
Definition doubling_at_most {T : Type} (rho : T -> T -> R) (Lambda : R) : Prop :=
  forall eps x, 0 < eps -> covering_at_most rho (eps / 2) (fun y => rho x y <= eps) Lambda.

Definition corollary_G5 : Prop :=
  forall X Policy k (P : problem X Policy _ _) distance Lambda N j,
    valid k -> metric_of_theorem_4_1 P distance (L_gain k) ->
    0 <= Lambda -> doubling_at_most distance Lambda -> c_z k <= 2 ^ j ->
    (forall gamma, 0 < gamma ->
      covering_at_most distance gamma (fun phi => @gap (class_of k P distance) phi <= gamma) N) ->
    mf_has_rate k P distance 0 (Lambda ^ S j * N) (Lambda ^ j * N).

(** Each policy has d_W parameters within +-B, and is L_W-Lipschitz in them. The paper has this
    inequality the other way round. *)
Definition parameterized {Policy : Type} (distance : Policy -> Policy -> R) d_W B L_W : Prop :=
  0 <= B /\ 0 < L_W /\ exists w : Policy -> nat -> R,
    (forall phi i, (i < d_W)%nat -> Rabs (w phi i) <= B) /\
    forall phi psi, distance phi psi <= L_W * sqrt (sum d_W (fun i => (w phi i - w psi i) ^ 2)).

(** This many sets of diameter eps cover such a class. *)
Definition parameter_cover (d_W : nat) (B L_W eps : R) : R :=
  (2 * B * L_W * sqrt (INR d_W + 1) / eps + 1) ^ d_W.

Definition corollary_4_8_mf : Prop :=
  forall X Policy k (P : problem X Policy _ _) distance d_W B L_W,
    valid k -> metric_of_theorem_4_1 P distance (L_gain k) -> parameterized distance d_W B L_W ->
    let c := parameter_cover d_W B L_W (1 / c_z k) in mf_has_rate k P distance (INR d_W) c c.

(** For both agents, with 2 d_S + d_W + 2 for d_eff. The paper has one more. *)
Definition corollary_4_8_mb : Prop :=
  forall X Policy (k : mb_inputs) Q (P : problem X Policy _ _) distance slope d_W B L_W a
         every_step,
    mb_assumptions k Q P slope -> metric_of_theorem_4_1 P distance (L_gain k) ->
    parameterized distance d_W B L_W ->
    let c := parameter_cover d_W B L_W (1 / c_z_b k) in
    let has_rate rho_0 M_0 := regret_at_most k P distance a
      (mb_rate k (INR d_W) c c rho_0 M_0 (d_eff_b k (INR d_W))) in
    (fine_tolerance k -> follows_corrected_mb k Q P distance slope a every_step -> has_rate 1 0) /\
    (follows_exact_mb k Q P distance slope a every_step ->
     has_rate (settling_radius k) (parameter_cover d_W B L_W (settling_radius k))).

(** d_z is at most d_W, whatever c_z is. *)
Definition parameters_bound_dimension : Prop :=
  forall (Phi : policy_class) c_z d_W B L_W, 0 < c_z -> parameterized (@rho Phi) d_W B L_W ->
    let c := parameter_cover d_W B L_W (1 / c_z) in zooming Phi c_z (INR d_W) c c.

Definition corollary_4_8 : Prop :=
  corollary_4_8_mf /\ corollary_4_8_mb /\ parameters_bound_dimension.

(** Arzela and Ascoli: if the actions are totally bounded, so is any class of L-Lipschitz policies
    on the cube, in the sup metric or a smaller one. So Theorem 4.5 then has its M_0. *)
Definition bounded_actions_give_covers : Prop :=
  forall X d (Q : cube X d) (Policy A : Type) rho_A (acts : Policy -> X -> A) distance L,
    is_metric rho_A -> totally_bounded rho_A -> 0 <= L ->
    (forall phi s s', rho_A (acts phi s) (acts phi s') <= L * state_distance Q s s') ->
    (forall phi psi c, (forall s, rho_A (acts phi s) (acts psi s) <= c) -> distance phi psi <= c) ->
    totally_bounded distance.
