<?xml version="1.0"?>
<!-- A small arm with three joints, and a frame at its tip. -->
<robot name="arm">
  <link name="pedestal">
    <inertial><origin xyz="0 0 0.1"/><mass value="4"/><inertia ixx="0.02" iyy="0.02" izz="0.013"/></inertial>
    <visual><origin xyz="0 0 0.1"/><geometry><cylinder radius="0.08" length="0.2"/></geometry></visual>
  </link>
  <link name="turret">
    <inertial><mass value="1.5"/><inertia ixx="0.003" iyy="0.003" izz="0.003"/></inertial>
    <visual><geometry><sphere radius="0.07"/></geometry></visual>
  </link>
  <link name="upper">
    <inertial><origin xyz="0.2 0 0"/><mass value="1.2"/><inertia ixx="0.0007" iyy="0.0164" izz="0.0164"/></inertial>
    <visual><origin xyz="0.2 0 0"/><geometry><box size="0.4 0.06 0.06"/></geometry></visual>
  </link>
  <link name="fore">
    <inertial><origin xyz="0.15 0 0"/><mass value="0.6"/><inertia ixx="0.0002" iyy="0.0046" izz="0.0046"/></inertial>
    <visual><origin xyz="0.15 0 0"/><geometry><box size="0.3 0.04 0.04"/></geometry></visual>
  </link>
  <link name="tip"/>
  <joint name="waist" type="continuous">
    <parent link="pedestal"/><child link="turret"/><origin xyz="0 0 0.25"/><axis xyz="0 0 1"/><dynamics damping="0.05"/>
  </joint>
  <joint name="shoulder" type="continuous">
    <parent link="turret"/><child link="upper"/><axis xyz="0 1 0"/><dynamics damping="0.05"/>
  </joint>
  <joint name="elbow" type="continuous">
    <parent link="upper"/><child link="fore"/><origin xyz="0.4 0 0"/><axis xyz="0 1 0"/><dynamics damping="0.02"/>
  </joint>
  <joint name="flange" type="fixed"><parent link="fore"/><child link="tip"/><origin xyz="0.3 0 0"/></joint>
</robot>
