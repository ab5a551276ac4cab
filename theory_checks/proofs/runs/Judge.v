(** What the files that are written from fresh traces use. *)
From PZRL Require Export runs.ModelFree runs.ModelBased.

(** Proves [check = verdict] by one run of the kernel's virtual machine, or names the true verdict. *)
Tactic Notation "expect" string(name) :=
  lazymatch goal with |- ?check = ?expected =>
    first [ abstract vm_cast_no_check (eq_refl expected)
          | let found := eval vm_compute in check in
            fail 1 "of the run <" name "> the checker says" found "and not" expected ]
  end.

Ltac allowed :=
  lazymatch goal with
  | |- True => exact I
  | |- valid _ => apply mf_allowed_valid; vm_compute; reflexivity
  | |- has_valid_constants _ => apply mb_allowed_valid; vm_compute; reflexivity
  end.
